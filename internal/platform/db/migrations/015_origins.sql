-- +goose Up
-- The request that an operation came from, for the logs and traces of whichever replica sends it.
ALTER TABLE operations ADD COLUMN request_id TEXT NOT NULL DEFAULT '';
ALTER TABLE operations ADD COLUMN trace_parent TEXT NOT NULL DEFAULT '';
