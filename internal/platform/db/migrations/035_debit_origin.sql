-- +goose Up
-- A debit that its payer made for no particular debt.
ALTER TABLE debit_sessions ADD COLUMN prepayment BOOLEAN NOT NULL DEFAULT FALSE;
UPDATE debit_sessions SET prepayment = TRUE
WHERE id IN (SELECT subject_id FROM operations WHERE kind = 'createDebitSession' AND caller_role = 'CUSTOMER');

-- Before 1970 where it was never approved.
ALTER TABLE debit_sessions ADD COLUMN approved_at BIGINT NOT NULL DEFAULT -62135596800000000;
UPDATE debit_sessions SET approved_at = created_at WHERE status IN ('APPROVED', 'CHARGED', 'REVERSED', 'REPAID');

-- All that a claim asks for, paid or not. Zero until its account has been read.
ALTER TABLE claims ADD COLUMN total BIGINT NOT NULL DEFAULT 0;
UPDATE claims SET total = paid + outstanding;
