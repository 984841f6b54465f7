-- +goose Up
-- No key to contracts: a declaration outlasts the link to its contract.
CREATE TABLE declarations (
    id              TEXT PRIMARY KEY,
    kind            TEXT   NOT NULL,
    timing          TEXT,
    requested_date  TEXT,
    reason          TEXT,
    declarant       TEXT   NOT NULL,
    received_at     BIGINT NOT NULL,
    person_id       TEXT   REFERENCES persons (id),
    contract_id     TEXT,
    last_day        TEXT,
    operation_id    TEXT   NOT NULL,
    obstacles       TEXT   NOT NULL,
    with_staff      BOOLEAN NOT NULL,
    closed_at       BIGINT,
    note            TEXT
);
CREATE INDEX declarations_by_person ON declarations (person_id, received_at, id);
CREATE INDEX declarations_by_age ON declarations (received_at, id);
