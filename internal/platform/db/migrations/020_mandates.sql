-- +goose Up
ALTER TABLE bank_accounts ADD COLUMN mandate_used_at BIGINT;

-- A mandate that the released version stored counts from then, since its use at the
-- vendors cannot be seen. A later debit of the gateway's own counts too.
UPDATE bank_accounts SET mandate_used_at = COALESCE((
    SELECT MAX(created_at) FROM debit_sessions
    WHERE debit_sessions.person_id = bank_accounts.person_id AND debit_sessions.mandate = bank_accounts.mandate
    AND status IN ('APPROVED', 'CHARGED', 'REVERSED', 'REPAID') AND debit_sessions.created_at > bank_accounts.created_at
), created_at)
WHERE mandate <> 'null';

CREATE INDEX bank_accounts_by_iban ON bank_accounts (iban, person_id);
