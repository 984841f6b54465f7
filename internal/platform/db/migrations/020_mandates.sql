-- +goose Up
ALTER TABLE bank_accounts ADD COLUMN mandate_used_on TEXT;
ALTER TABLE bank_accounts ADD COLUMN stopped_by_staff BOOLEAN NOT NULL DEFAULT FALSE;
CREATE INDEX bank_accounts_by_iban ON bank_accounts (iban, person_id);

-- An imported mandate counts from today, since its use at the vendors cannot be seen.
-- One that the gateway recorded counts from the month of its last debit, or its signature.
UPDATE bank_accounts SET mandate_used_on = CASE
    WHEN confirmed_at IS NULL OR person_id NOT IN (
        SELECT person_id FROM operations WHERE kind IN ('recordMandate', 'changeBankAccount') AND person_id IS NOT NULL
    ) THEN CAST(CURRENT_DATE AS TEXT)
    ELSE (
        SELECT MAX(month) || '-01' FROM debit_sessions
        WHERE debit_sessions.person_id = bank_accounts.person_id AND debit_sessions.mandate = bank_accounts.mandate
        AND status IN ('APPROVED', 'CHARGED', 'REVERSED', 'REPAID')
    ) END
WHERE mandate <> 'null';

UPDATE bank_accounts SET stopped_by_staff = TRUE
WHERE mandate = 'null' AND (valid_until IS NOT NULL OR id IN (SELECT bank_account_id FROM past_mandates WHERE ending = 'REVOKED'))
AND person_id IN (SELECT person_id FROM operations WHERE kind IN ('endBankAccount', 'revokeMandate') AND caller_role <> 'CUSTOMER');

-- Every reference that a mandate has or had, in capitals, since SEPA ignores their case.
CREATE TABLE mandate_references (
    reference TEXT PRIMARY KEY,
    person_id TEXT NOT NULL REFERENCES persons (id)
);
CREATE INDEX mandate_references_by_person ON mandate_references (person_id);

-- A stored mandate reads {"reference":"…","signedOn":"2026-03-31"}.
CREATE TABLE mandate_uses AS
SELECT UPPER(SUBSTR(mandate, 15, LENGTH(mandate) - 40)) AS reference, person_id, 0 AS ended, COALESCE(confirmed_at, 0) AS since
FROM bank_accounts WHERE mandate <> 'null'
UNION ALL SELECT UPPER(reference), person_id, 1, ended_at FROM past_mandates;

-- Of several persons with one reference it goes to the first whose mandate holds. The others keep theirs, with a task.
INSERT INTO mandate_references (reference, person_id)
SELECT reference, person_id FROM (
    SELECT reference, person_id, ROW_NUMBER() OVER (PARTITION BY reference ORDER BY ended, since, person_id) AS place FROM mandate_uses
) AS ranked WHERE place = 1;

INSERT INTO tasks (id, kind, cause, reasons, person_id, subject_id, created_at)
SELECT 'tsk_m' || SUBSTR(a.id, 5), 'SHARED_MANDATE_REFERENCE', a.id,
    '[{"key":"mandate.sharedReference","args":["' || r.reference || '"]}]', a.person_id, a.id, COALESCE(a.confirmed_at, a.created_at)
FROM bank_accounts AS a JOIN mandate_references AS r
    ON r.reference = CASE WHEN a.mandate <> 'null' THEN UPPER(SUBSTR(a.mandate, 15, LENGTH(a.mandate) - 40)) END
WHERE r.person_id <> a.person_id;

DROP TABLE mandate_uses;
