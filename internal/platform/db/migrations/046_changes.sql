-- +goose Up
-- Which value became which. It holds no full IBAN.
CREATE TABLE changes (
    id           TEXT PRIMARY KEY,
    at           BIGINT NOT NULL,
    person_id    TEXT   NOT NULL,
    subject_id   TEXT   NOT NULL,
    operation_id TEXT,
    caller       TEXT,
    caller_role  TEXT,
    field        TEXT   NOT NULL,
    old_value    TEXT,
    new_value    TEXT
);
CREATE INDEX changes_by_person ON changes (person_id, at, id);
CREATE INDEX changes_by_operation ON changes (operation_id) WHERE operation_id IS NOT NULL;
CREATE INDEX changes_by_time ON changes (at);
