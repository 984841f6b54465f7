-- +goose Up
-- The vendor's address that a write was accepted for. It is '' for those from before this column.
ALTER TABLE operations ADD COLUMN address TEXT NOT NULL DEFAULT '';

DROP INDEX operations_by_parent;
CREATE INDEX operations_by_parent ON operations (parent_id, status, sequence) WHERE parent_id IS NOT NULL;
DROP INDEX operations_due;
CREATE INDEX operations_due ON operations (vendor, due_at, sequence) WHERE due_at IS NOT NULL;

-- The text of a failure with an unknown outcome, for staff. It is removed when the write ends.
ALTER TABLE attempts ADD COLUMN vendor_message TEXT;

ALTER TABLE events ADD COLUMN caller TEXT;
ALTER TABLE events ADD COLUMN caller_role TEXT;

-- The idempotency keys of operations that have been removed.
CREATE TABLE used_keys (digest TEXT PRIMARY KEY);
