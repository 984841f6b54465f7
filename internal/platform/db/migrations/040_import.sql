-- +goose Up
-- For a person or a contract: the gateway's latest change to each field with which an export has agreed.
CREATE TABLE import_agreements (
    subject_id TEXT PRIMARY KEY,
    person_id  TEXT NOT NULL REFERENCES persons (id),
    fields     TEXT NOT NULL
);
CREATE INDEX import_agreements_by_person ON import_agreements (person_id);

CREATE INDEX meters_by_normal_number ON meters (UPPER(REPLACE(REPLACE(number, ' ', ''), '-', '')));
DROP INDEX meters_by_number;
