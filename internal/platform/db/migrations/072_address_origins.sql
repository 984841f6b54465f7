-- +goose Up
-- The main addresses that linked logins gave a person, after the last one from anyone else.
CREATE TABLE address_origins (
    person_id TEXT PRIMARY KEY REFERENCES persons (id),
    addresses TEXT NOT NULL
);

-- As contacts.given_by.
ALTER TABLE planned_addresses ADD COLUMN given_by TEXT;
