-- +goose Up
-- Every contract has a last day in entervo, so only we know that one was terminated.
CREATE TABLE parking_endings (
    contract_id TEXT PRIMARY KEY REFERENCES contracts (id) ON DELETE CASCADE,
    last_day    TEXT NOT NULL
);

-- entervo hands these rows out once, so they outlast the contract's link.
CREATE TABLE parking_exports (
    operation_id TEXT PRIMARY KEY,
    contract_id  TEXT   NOT NULL,
    person_id    TEXT   NOT NULL,
    sales        TEXT   NOT NULL,
    created_at   BIGINT NOT NULL
);
CREATE INDEX parking_exports_by_contract ON parking_exports (contract_id, created_at, operation_id);
CREATE INDEX parking_exports_by_age ON parking_exports (created_at, operation_id);
CREATE INDEX parking_exports_by_person ON parking_exports (person_id);
