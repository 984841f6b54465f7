-- +goose Up
-- NULL for a verified person, as all are who exist already.
ALTER TABLE persons ADD COLUMN unverified TEXT;
ALTER TABLE persons ADD COLUMN merged_into TEXT;
CREATE INDEX persons_merged ON persons (merged_into, id) WHERE merged_into IS NOT NULL;

-- The SHA-256 of each erased person's customer number.
CREATE TABLE retired_numbers (hash TEXT PRIMARY KEY);

CREATE TABLE login_accounts (
    login     TEXT   NOT NULL,
    person_id TEXT   NOT NULL REFERENCES persons (id),
    linked_at BIGINT NOT NULL,
    PRIMARY KEY (login, person_id)
);
INSERT INTO login_accounts (login, person_id, linked_at) SELECT login, person_id, linked_at FROM logins;
DROP TABLE logins;
ALTER TABLE login_accounts RENAME TO logins;
CREATE INDEX logins_by_person ON logins (person_id);

CREATE TABLE activation_codes (
    -- The person's id and how the code travels, so that a new one replaces the last.
    id         TEXT PRIMARY KEY,
    person_id  TEXT   NOT NULL REFERENCES persons (id),
    hash       TEXT   NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX activation_codes_by_person ON activation_codes (person_id);

CREATE TABLE activation_attempts (
    -- A hash of what is counted, and of the login or customer number.
    id      TEXT PRIMARY KEY,
    used    BIGINT NOT NULL,
    ends_at BIGINT NOT NULL
);
CREATE INDEX activation_attempts_by_end ON activation_attempts (ends_at);
