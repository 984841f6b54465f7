-- +goose Up
ALTER TABLE contracts ADD COLUMN term TEXT NOT NULL DEFAULT '{}';
ALTER TABLE utility_terms ADD COLUMN yearly_use TEXT;
ALTER TABLE readings ADD COLUMN estimated BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE readings ADD COLUMN by_customer BOOLEAN NOT NULL DEFAULT FALSE;
CREATE INDEX readings_by_contract ON readings (contract_id);
CREATE INDEX registers_by_contract ON registers (contract_id);

UPDATE readings SET by_customer = TRUE WHERE status IN ('PENDING', 'SUBMITTED') AND EXISTS (
    SELECT 1 FROM registers JOIN operations ON operations.subject_id = registers.meter_id
    WHERE registers.id = readings.register_id AND operations.caller_role = 'CUSTOMER' AND operations.input LIKE '%' || readings.id || '%'
);
