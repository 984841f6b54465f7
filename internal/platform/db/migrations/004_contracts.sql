-- +goose Up
CREATE TABLE contracts (
    id          TEXT PRIMARY KEY,
    vendor      TEXT   NOT NULL,
    person_id   TEXT   NOT NULL REFERENCES persons (id),
    number      TEXT,
    status      TEXT   NOT NULL,
    valid_from  TEXT,
    valid_until TEXT,
    as_of       BIGINT NOT NULL,
    created_at  BIGINT NOT NULL,
    end_order   TEXT   NOT NULL
);
-- With the vendor first, SQLite would take this index for every list, and then sort.
CREATE INDEX contracts_by_number ON contracts (number, vendor);
-- Schleupen's numbers are unique only within a division.
CREATE UNIQUE INDEX contracts_of_entervo ON contracts (number) WHERE vendor = 'ENTERVO';
CREATE INDEX contracts_by_person ON contracts (person_id, created_at, id);
CREATE INDEX contracts_by_age ON contracts (created_at, id);
CREATE INDEX contracts_by_end ON contracts (end_order, id);
