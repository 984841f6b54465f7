-- +goose Up
-- A login is its issuer, a blank and its subject, as in operations.caller.
CREATE TABLE logins (
    login     TEXT PRIMARY KEY,
    person_id TEXT   NOT NULL REFERENCES persons (id),
    linked_at BIGINT NOT NULL
);
CREATE INDEX logins_by_person ON logins (person_id);

-- These outlast their links, since a login signs up only once.
CREATE TABLE sign_ups (
    login     TEXT PRIMARY KEY,
    person_id TEXT NOT NULL REFERENCES persons (id)
);
CREATE INDEX sign_ups_by_person ON sign_ups (person_id);
