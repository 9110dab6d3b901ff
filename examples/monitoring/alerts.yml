# Prometheus's alert rules for instruments that are scraped by a job named sagitta.
groups:
  - name: sagitta
    rules:
      - alert: InstrumentSilent
        expr: up{job="sagitta"} == 0
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} does not answer"}
      - alert: NotMeasuring
        expr: sagitta_measuring == 0
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} measures nothing"}
      - alert: InstrumentAlarm
        expr: sagitta_alarm == 1
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} has an alarm; its status names the cause"}
      - alert: ClockNotSynchronised
        expr: sagitta_clock_synchronised == 0
        for: 4h
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} has had no time reference for 4 h"}
      - alert: SamplesLost
        expr: increase(sagitta_source_flaws_total{kind="lost"}[15m]) > 0
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} is losing samples of its source"}
      - alert: Interruption
        expr: increase(sagitta_events_total{type="interruption"}[10m]) > 0
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} saw an interruption"}
      - alert: ManyDips
        expr: increase(sagitta_events_total{type="dip"}[1h]) > 10
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} saw more than ten dips in an hour"}
      - alert: HighDistortion
        expr: max without (phase) (avg_over_time(sagitta_voltage_thd_percent[10m])) > 8
        for: 20m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} has a voltage THD above 8 %"}
