# Prometheus alerting rules. operating.md says what each means and what to do.
# They expect the scrape job to be called stadttor.
groups:
  - name: stadttor
    rules:
      - alert: StadttorDown
        expr: up{job="stadttor"} == 0 or absent(up{job="stadttor"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: A replica does not answer its scrape.

      - alert: StadttorDatabaseDown
        expr: stadttor_database_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot read or write the database."

      - alert: StadttorInternalErrors
        expr: sum(increase(stadttor_graphql_errors_total{code="INTERNAL"}[10m])) > 5
        labels: { severity: critical }
        annotations:
          summary: Clients get INTERNAL errors.

      - alert: StadttorVendorDenied
        expr: max by (vendor) (stadttor_vendor_denied) == 1
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.vendor }} rejects the credentials."

      # The breaker also stays open while nobody calls, so calls must be failing too.
      - alert: StadttorVendorDown
        expr: >-
          max by (vendor) (stadttor_vendor_breaker_open) == 1
          and sum by (vendor) (rate(stadttor_vendor_calls_total{outcome=~"NOT_SENT|UNKNOWN|HELD_BACK"}[15m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.vendor }} does not answer."

      - alert: StadttorVendorSlow
        expr: histogram_quantile(0.9, sum by (vendor, le) (rate(stadttor_vendor_call_duration_seconds_bucket[10m]))) > 10
        for: 20m
        labels: { severity: warning }
        annotations:
          summary: "One call in ten to {{ $labels.vendor }} takes over 10 s."

      - alert: StadttorWritesInReview
        expr: max by (vendor) (stadttor_operations_in_review) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Writes to {{ $labels.vendor }} that wait for a person: {{ $value }}."

      - alert: StadttorQueueStuck
        expr: max by (vendor) (stadttor_queue_age_seconds) > 3600
        labels: { severity: warning }
        annotations:
          summary: "A write to {{ $labels.vendor }} has waited for {{ $value | humanizeDuration }}."

      - alert: StadttorWritesAboutToExpire
        expr: max by (vendor) (stadttor_queue_age_seconds) > 18 * 3600
        labels: { severity: critical }
        annotations:
          summary: "Writes to {{ $labels.vendor }} will soon fail unsent."

      - alert: StadttorFeedBehind
        expr: max by (watcher) (stadttor_watcher_overdue_seconds) > 1800
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.watcher }} is {{ $value | humanizeDuration }} overdue."

      - alert: StadttorNotificationsRejected
        expr: >-
          sum(increase(stadttor_http_requests_total{route="/notifications/micropayment/", status!="200"}[1h])) > 0
          unless sum(increase(stadttor_http_requests_total{route="/notifications/micropayment/", status="200"}[1h])) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Every notification from Micropayment is rejected.

      - alert: StadttorRedisDown
        expr: stadttor_redis_up == 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} works without Redis."
