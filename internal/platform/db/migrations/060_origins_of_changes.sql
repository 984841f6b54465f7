-- +goose Up
-- Set for a write that passes on a change which already holds in the gateway.
ALTER TABLE operations ADD COLUMN passes_on BOOLEAN NOT NULL DEFAULT FALSE;

-- The linked login that gave the value. NULL for staff, an import, and a token with a customer number.
ALTER TABLE contacts ADD COLUMN given_by TEXT;
