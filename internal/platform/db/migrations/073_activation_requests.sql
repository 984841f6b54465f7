-- +goose Up
-- Requests for an activation code that have been answered, and not yet handled.
CREATE TABLE activation_requests (
    id              TEXT PRIMARY KEY,
    -- As typed. It need not exist.
    customer_number TEXT   NOT NULL,
    requested_at    BIGINT NOT NULL
);
