-- +goose Up
-- No keys to other tables: an entry outlasts what it names.
CREATE TABLE audit_entries (
    id           TEXT PRIMARY KEY,
    at           BIGINT NOT NULL,
    action       TEXT   NOT NULL,
    field        TEXT   NOT NULL,
    outcome      TEXT   NOT NULL,
    caller       TEXT   NOT NULL,
    caller_role  TEXT   NOT NULL,
    person_id    TEXT,
    subject_id   TEXT,
    operation_id TEXT
);
CREATE INDEX audit_entries_by_time ON audit_entries (at, id);
CREATE INDEX audit_entries_by_caller ON audit_entries (caller, at, id);
CREATE INDEX audit_entries_by_person ON audit_entries (person_id, at, id);

ALTER TABLE persons ADD COLUMN erasure TEXT NOT NULL DEFAULT 'null';

CREATE INDEX operations_to_purge ON operations (updated_at) WHERE phase = 'done' AND input <> 'null';
