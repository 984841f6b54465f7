-- +goose Up
-- Entries of vendors' feeds that could not be read. A row outlasts its content, so that a repeat is recognised.
CREATE TABLE feed_entries (
    id         TEXT PRIMARY KEY,
    feed       TEXT   NOT NULL,
    entry_key  TEXT   NOT NULL,
    person_id  TEXT,
    content    BYTEA,
    created_at BIGINT NOT NULL,
    UNIQUE (feed, entry_key)
);
CREATE INDEX feed_entries_by_person ON feed_entries (person_id) WHERE person_id IS NOT NULL;
