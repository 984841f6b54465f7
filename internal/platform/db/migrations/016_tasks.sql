-- +goose Up
CREATE TABLE tasks (
    id           TEXT PRIMARY KEY,
    kind         TEXT   NOT NULL,
    cause        TEXT   NOT NULL,
    reasons      TEXT   NOT NULL,
    person_id    TEXT,
    subject_id   TEXT,
    operation_id TEXT,
    created_at   BIGINT NOT NULL,
    closed_at    BIGINT,
    decision     TEXT,
    decided_by   TEXT,
    note         TEXT
);
CREATE UNIQUE INDEX tasks_open_by_cause ON tasks (kind, cause) WHERE closed_at IS NULL;
CREATE INDEX tasks_by_cause ON tasks (cause);
CREATE INDEX tasks_open ON tasks (created_at, id) WHERE closed_at IS NULL;
CREATE INDEX tasks_by_person ON tasks (person_id);
CREATE INDEX tasks_by_subject ON tasks (subject_id);
CREATE INDEX tasks_by_operation ON tasks (operation_id);

INSERT INTO tasks (id, kind, cause, reasons, person_id, subject_id, operation_id, created_at)
SELECT 'tsk_' || SUBSTR(id, 4), 'WRITE_IN_REVIEW', id, '[{"key":"operation.inReview","args":["' || kind || '"]}]', person_id, subject_id, id, updated_at
FROM operations WHERE phase = 'review';
