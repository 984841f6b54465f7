-- +goose Up
CREATE TABLE facts (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

-- One row. Positions come from here and not from a sequence, so that they
-- become visible in order and a reader never skips one.
CREATE TABLE log_head (
    epoch         TEXT   NOT NULL,
    position      BIGINT NOT NULL,
    events_pruned BIGINT NOT NULL,
    tags_pruned   BIGINT NOT NULL
);
INSERT INTO log_head VALUES ('', 0, 0, 0);

CREATE TABLE events (
    position   BIGINT PRIMARY KEY,
    at         BIGINT  NOT NULL,
    kind       TEXT    NOT NULL,
    subject_id TEXT    NOT NULL,
    person_id  TEXT,
    status     TEXT,
    staff_only BOOLEAN NOT NULL
);
CREATE INDEX events_by_person ON events (person_id, position);
CREATE INDEX events_by_subject ON events (subject_id, position);
CREATE INDEX events_by_time ON events (at);

CREATE TABLE invalidations (
    position BIGINT PRIMARY KEY,
    at       BIGINT NOT NULL,
    tags     TEXT   NOT NULL
);

CREATE TABLE watchers (
    name         TEXT PRIMARY KEY,
    holder       TEXT   NOT NULL,
    held_until   BIGINT NOT NULL,
    due_at       BIGINT NOT NULL,
    succeeded_at BIGINT
);
