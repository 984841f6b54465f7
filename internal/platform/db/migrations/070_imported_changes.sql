-- +goose Up
-- What a person had before an import changed them, until a gateway has told the other vendors.
CREATE TABLE imported_changes (
    person_id TEXT PRIMARY KEY REFERENCES persons (id),
    previous  TEXT NOT NULL
);
