-- +goose Up
-- The key that hides positions in cursors and event ids. The first process to start makes it.
ALTER TABLE log_head ADD COLUMN cursor_key TEXT NOT NULL DEFAULT '';
-- The last position that was given out readable.
ALTER TABLE log_head ADD COLUMN plain_until BIGINT NOT NULL DEFAULT 0;
UPDATE log_head SET plain_until = position;
