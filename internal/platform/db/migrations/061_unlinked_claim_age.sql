-- +goose Up
-- Whether mediaFinanz has been asked when the claim began, which tells if a restore can have lost it.
ALTER TABLE unlinked_claims ADD COLUMN age_checked BOOLEAN NOT NULL DEFAULT FALSE;
