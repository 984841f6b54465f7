-- +goose Up
-- entervo does not say who blocked, marked or shortened a card. What has no row here counts as staff's.
CREATE TABLE parking_origins (
    consumer_id TEXT PRIMARY KEY,
    contract_id TEXT NOT NULL REFERENCES contracts (id) ON DELETE CASCADE,
    blocked_by  TEXT,
    marked_by   TEXT,
    first_day   TEXT NOT NULL,
    last_day    TEXT NOT NULL
);
CREATE INDEX parking_origins_by_contract ON parking_origins (contract_id);
