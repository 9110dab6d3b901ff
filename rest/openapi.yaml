openapi: 3.1.0
info:
  title: Sagitta
  version: "1"
  description: >-
    The routes of Enel GSTQ002, chapter 6, and more in their style. Credentials go by HTTP Basic, or
    as "username" and "password" in the body, or as the cookie that /users/login sets. Reading over plain HTTP may need none. Numbers and
    booleans may also be sent as strings, and keys in any letter case.
  license: {name: Apache-2.0, identifier: Apache-2.0}
security: [{basic: []}, {}]

paths:
  /routes:
    get:
      summary: The instrument's name and version, and the routes
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [ok, name, version, routes]
                properties:
                  ok: {const: true}
                  name: &text {type: string}
                  version: *text
                  routes: &texts {type: array, items: *text}
        default: &error {$ref: "#/components/responses/Error"}
  /openapi.yaml:
    get:
      summary: This description
      responses:
        "200": {description: OK, content: {application/yaml: {}}}
        default: *error
  /status:
    get: &status
      summary: Faults, clock, storage and the state of each output
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}}
        default: *error
    post: *status
  /health:
    get: &health
      summary: Status 503, with the causes, while there is a grave fault
      responses: &simple
        "200": {$ref: "#/components/responses/Ok"}
        default: *error
    post: *health
  /metrics:
    get:
      summary: For Prometheus
      responses:
        "200": {description: OK, content: {text/plain: {}}}
        default: *error

  /data/periodic:
    post:
      summary: The intervals that lie wholly between two times
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [start, end, vars]
              properties:
                start: &start {type: string, format: date-time, examples: ["2026-01-01T00:00:00Z"]}
                end: &end {type: string, format: date-time, examples: ["2100-01-01T00:00:00+01:00"]}
                vars: {type: array, items: *text, examples: [[v_AN_avg, flagged], ["*"]]}
                format: {enum: [json, csv]}
                interval: {enum: [150-cycle, 10s, 10min, 2h, extra]}
                repeated: &flag {type: boolean}
      responses:
        "200":
          description: A column for each variable
          content:
            application/json:
              schema:
                type: object
                required: [timestamps1, timestamps2]
                properties:
                  timestamps1: &times {type: array, items: &time {type: string, format: date-time}}
                  timestamps2: *times
                additionalProperties: &column {type: array, items: &value {type: [number, "null"]}}
            text/csv: {}
        default: *error
  /data/events/list:
    post:
      summary: The events that overlap a stretch of time
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [start, end], properties: {start: *start, end: *end, traces: *flag}}
      responses:
        "200":
          description: Oldest first
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Event"}}}}
        default: *error
  /data/waveform:
    post:
      summary: An event's samples, or those of up to 10 min of the continuous recording
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              anyOf: [{required: [waveform_id]}, {required: [start, end]}]
              properties:
                waveform_id: *text
                start: *start
                end: *end
                format: {enum: [json, csv, zipcomtrade]}
                vars: *texts
                inputs: {type: boolean, description: Adds a column with a bit for each digital input}
                comtrade: {enum: [1999-binary, 1999-ascii, 2013-binary, 2013-ascii, 2013-binary32, 2013-float32]}
      responses:
        "200":
          description: A column for each channel
          content:
            application/json:
              schema: {type: object, required: [timestamps], properties: {timestamps: *times}, additionalProperties: *column}
            text/csv: {}
            application/zip: {}
        default: *error
  /data/recording:
    get:
      summary: The times that the continuous recording has
      responses: &recording
        "200":
          description: In the order of time
          content:
            application/json:
              schema:
                type: object
                required: ["on", bytes, room, stretches, gaps]
                properties:
                  "on": *flag
                  bytes: &number {type: number}
                  room: *number
                  stretches: &stretches
                    type: array
                    items: {type: object, required: [start, end], properties: {start: *time, end: *time}}
                  gaps: *stretches
        default: *error
    post:
      summary: Those between two times
      requestBody:
        content: {application/json: {schema: {type: object, properties: {start: *start, end: *end}}}}
      responses: *recording
  /data/trigger:
    get: &trigger
      summary: Keeps a waveform now, and answers once it is stored (operator)
      security: &needed [{basic: []}]
      responses:
        "200":
          description: Its event, of the type manual
          content:
            application/json:
              schema:
                type: object
                required: [ok, event_id, waveform_id, start]
                properties: {ok: {const: true}, event_id: *text, waveform_id: *text, start: *time}
        default: *error
    post: *trigger
  /stream:
    get:
      summary: A WebSocket with live samples, values and events
      responses:
        "101": {description: The messages are described in the manual}
        default: *error
  /report:
    get:
      summary: The last week by EN 50160 and IEEE 519
      responses: &report
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Report"}}
            text/html: {}
        default: *error
    post:
      summary: Any period of up to 53 weeks
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                start: *start
                end: *end
                format: {enum: [json, html]}
                standard:
                  type: string
                  description: One name, or several with commas between them
                  examples: [EN 50160, IEEE 519, "EN 50160:2022", IEEE 1453, IEC 61000-3-7, ANSI C84.1]
                voltage level: {enum: [LV, MV, HV, EHV]}
                demand current: *number
                short circuit ratio: *number
                island: *flag
                report limits: {type: object, additionalProperties: {type: [number, string]}, examples: [{thd: 6, flicker: "off"}]}
      responses: *report
  /report/curves:
    get: &curves
      summary: The ride-through curves, as steps; the last has no end
      responses:
        "200":
          description: ITIC and SEMI F47
          content:
            application/json:
              schema:
                type: object
                required: [curves]
                properties:
                  curves:
                    type: array
                    items:
                      type: object
                      required: [name, lower, upper]
                      properties:
                        name: *text
                        lower: &steps {type: array, items: {type: object, properties: {up_to_s: *value, percent: *number}}}
                        upper: *steps
        default: *error
    post: *curves
  /report/standards:
    get: &standards
      summary: The standards that a report can judge by
      responses:
        "200":
          description: A report that names none takes those that are the default
          content:
            application/json:
              schema:
                type: object
                required: [standards]
                properties:
                  standards:
                    type: array
                    items: {type: object, required: [name, default], properties: {name: *text, default: {type: boolean}}}
        default: *error
    post: *standards
  /data/live:
    get:
      summary: The main quantities of the last 10/12-cycle window
      responses: &live
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [start, end, flagged, stale, values]
                properties:
                  start: *time
                  end: *time
                  flagged: *flag
                  stale: *flag
                  values: {type: object, additionalProperties: *value}
        default: *error
    post:
      summary: Chosen quantities of that window
      requestBody: &chosen
        content:
          application/json:
            schema: {type: object, properties: {vars: {type: array, items: *text, examples: [[v_AN, freq], ["*"]]}}}
      responses: *live
  /data/variables:
    get: &variables
      summary: The catalogue
      responses:
        "200":
          description: The two flags have only a code and intervals
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [code, intervals]
                  properties:
                    code: *text
                    intervals: *texts
                    quantity: *text
                    statistic: {enum: [minimum, average, maximum, sum]}
                    unit: *text
                    phase: *text
        default: *error
    post: *variables
  /data/meter:
    get: &meter
      summary: The energy counters, the load profile, the comparators and the outputs
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Meter"}}}}
        default: *error
    post: *meter
  /data/means:
    get:
      summary: The sliding means of the main quantities
      responses: &means
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [end, values]
                properties:
                  end: &time_or_none {type: [string, "null"], format: date-time}
                  values: &values {type: object, additionalProperties: *value}
        default: *error
    post:
      summary: Those of chosen quantities
      requestBody: *chosen
      responses: *means
  /data/extremes:
    get:
      summary: Minima, maxima and highest means of the main quantities, and the highest demands
      responses: &extremes
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [since, quantities, demands]
                properties:
                  since: *time_or_none
                  quantities:
                    type: object
                    additionalProperties:
                      type: object
                      required: [minimum, maximum, highest_mean]
                      additionalProperties: &extreme
                        type: [object, "null"]
                        required: [value, time]
                        properties: {value: {type: number}, time: *time}
                  demands: {type: object, additionalProperties: {type: array, items: *extreme}}
        default: *error
    post:
      summary: Those of chosen quantities
      requestBody: *chosen
      responses: *extremes
  /data/subdevices:
    get: &subdevices
      summary: What the Modbus sub-devices last answered; null is invalid
      responses:
        "200":
          description: In the order of the settings
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [name, last_answer, error, values, indications]
                  properties:
                    name: *text
                    last_answer: *time_or_none
                    error: {type: [string, "null"]}
                    values: {type: array, items: {type: object, properties: {name: *text, value: *value, unit: *text}}}
                    indications: {type: array, items: {type: object, properties: {name: *text, value: {type: [boolean, "null"]}}}}
        default: *error
    post: *subdevices
  /data/delete:
    post:
      summary: Deletes results (operator)
      security: *needed
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [start, end, type]
              properties: {start: *start, end: *end, type: {enum: [periodic, event, waveform, samples, any]}}
      responses: *simple
  /meter/reset:
    post:
      summary: Resets the extremes (operator) or the energy counters (admin)
      security: *needed
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [type], properties: {type: {enum: [extremes, energy]}}}
      responses: *simple
  /logbook/list:
    post:
      summary: The logbook's entries between two times
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [start, end], properties: {start: *start, end: *end}}}}
      responses:
        "200":
          description: Oldest first
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [number, time, local_time, severity, kind, cause, effect, operator, sentence]
                  properties:
                    number: &count {type: integer, minimum: 0}
                    time: *time
                    local_time: *time
                    severity: {enum: [info, warning, error]}
                    sentence: *text
                    kind: *text
                    cause: *text
                    effect: *text
                    operator: *text
        default: *error

  /files/list:
    post:
      summary: The files in a folder
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties: {folder: &folder {type: string, examples: [rec]}, filter: &filter {type: string, examples: ["*.pqd"]}}
      responses:
        "200":
          description: Names and sizes; a folder's name ends with a slash
          content:
            application/json:
              schema:
                type: object
                required: [list]
                properties:
                  list: {type: array, items: {type: array, items: {type: [string, integer]}, minItems: 2, maxItems: 2}}
        default: *error
  /files/download:
    post:
      summary: One file
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [fullpathname], properties: {fullpathname: *text}}}}
      responses:
        "200": {description: OK, content: {application/octet-stream: {}}}
        default: *error
  /files/history:
    post:
      summary: The PQDIF files with results between two times, also those that are gone
      requestBody: &two_times
        required: true
        content: {application/json: {schema: {type: object, required: [start, end], properties: {start: *start, end: *end}}}}
      responses:
        "200":
          description: Oldest first; bytes is null for a file that is no longer here
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [name, start, end, bytes, pushed, deleted]
                  properties:
                    name: *text
                    start: *time_or_none
                    end: *time_or_none
                    bytes: {type: [integer, "null"]}
                    pushed: *time_or_none
                    deleted: *time_or_none
        default: *error
  /files/archive:
    post:
      summary: The PQDIF files with results between two times, in one zip
      requestBody: *two_times
      responses:
        "200": {description: OK, content: {application/zip: {}}}
        default: *error
  /files/delete:
    post:
      summary: Deletes a file, or those in a folder that match (operator)
      security: *needed
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [path], properties: {path: *folder, filter: *filter}}}}
      responses: *simple

  /config/download:
    get: &config
      summary: The settings that have been made, and the grid in force; secrets are "***"
      responses:
        "200": {description: OK, content: {application/json: {schema: {type: object, required: [version, wiring]}}}}
        default: *error
    post: *config
  /config/schema:
    get: &schema
      summary: What each setting takes and means
      responses:
        "200":
          description: A row for each setting, group by group
          content:
            application/json:
              schema:
                type: object
                required: [ok, settings]
                properties:
                  ok: {const: true}
                  settings: {type: array, items: {$ref: "#/components/schemas/Setting"}}
        default: *error
    post: *schema
  /config/upload:
    post: &upload
      summary: Changes the settings that it names (operator; for some, admin)
      security: *needed
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Settings"}}}
      responses: *simple
    put: *upload
  /config/check:
    post:
      summary: What would be wrong with this upload (operator)
      security: *needed
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Settings"}}}
      responses:
        "200":
          description: The problem is null if there is none
          content:
            application/json:
              schema: {type: object, required: [ok, problem], properties: {ok: {const: true}, problem: {type: [string, "null"]}, derived: {type: object}, note: {type: [string, "null"]}}}
        default: *error
  /config/reload:
    get: {summary: Reads the configuration again (operator), security: *needed, responses: *simple}
  /config/confirm:
    get: &confirm {summary: Keeps a change of the network (admin), security: *needed, responses: *simple}
    post: *confirm
  /config/icd:
    get: &icd
      summary: The IEC 61850 model, as an ICD file
      responses:
        "200": {description: OK, content: {application/xml: {}}}
        default: *error
    post: *icd
  /certificate/download:
    get: &certificate
      summary: The instrument's certificate
      responses:
        "200":
          description: In PEM, with its fingerprint
          content:
            application/json:
              schema: {type: object, required: [certificate, sha256], properties: {certificate: *text, sha256: *text}}
        default: *error
    post: *certificate
  /certificate/upload:
    post:
      summary: Replaces it (admin)
      security: *needed
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [certificate, key], properties: {certificate: *text, key: *text}}
      responses: *simple

  /users/me:
    get: &me
      summary: Who the credentials belong to; the user is null without any
      responses: &caller
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [ok, user, role]
                properties: {ok: {const: true}, user: {type: [string, "null"]}, role: &role {enum: [viewer, operator, admin]}}
        default: *error
    post: *me
  /users/login:
    get: &login {summary: Sets a cookie that stands for the credentials for 8 h, security: *needed, responses: *caller}
    post: *login
  /users/logout:
    get: &logout {summary: Ends the cookie's login, security: *needed, responses: *simple}
    post: *logout
  /users/list:
    get: &users
      summary: The users (admin)
      security: *needed
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: array
                items: {type: object, required: [user, role], properties: {user: *text, role: *role}}
        default: *error
    post: *users
  /users/set:
    post:
      summary: Creates or changes a user (admin), or changes one's own password
      security: *needed
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [user]
              properties:
                user: {type: string, pattern: "^[A-Za-z0-9._@-]{1,64}$"}
                role: *role
                new password: {type: string, minLength: 8, maxLength: 1024}
      responses: *simple
  /users/delete:
    post:
      summary: Deletes a user (admin)
      security: *needed
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [user], properties: {user: *text}}}}
      responses: *simple

  /tools/reboot:
    get: {summary: Restarts in good order (admin), security: *needed, responses: *simple}
  /tools/recycle:
    get: {summary: Restarts at once (admin), security: *needed, responses: *simple}
  /tools/push:
    get: &push {summary: Sends all files to the centres now (operator), security: *needed, responses: *simple}
    post: *push
  /tools/alert:
    get: &alert {summary: Sends a test to each destination of alerts (operator), security: *needed, responses: *simple}
    post: *alert
  /tools/acknowledge:
    get: &acknowledge {summary: Ends the alarm for damage in the data folder (operator), security: *needed, responses: *simple}
    post: *acknowledge
  /tools/time:
    post:
      summary: Sets the clock of a device that NTP does not keep (admin)
      security: *needed
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [time], properties: {time: *time}}}}
      responses: *simple

  /update/status:
    get: &update
      summary: The system's version, and how far an update is; only "supported" unless it runs from a card's image
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [ok, supported]
                properties:
                  supported: *flag
                  version: *text
                  slot: *text
                  stage: {enum: [starting, idle, receiving, installing, rebooting, on trial]}
                  percent: *count
                  step: *text
                  last:
                    type: [object, "null"]
                    required: [outcome, version, user, time, cause]
                    properties:
                      outcome: {enum: [installing, installed, on trial, succeeded, refused, failed, fell back]}
                      version: *text
                      user: *text
                      time: *time
                      cause: *text
        default: *error
    post: *update
  /update/upload:
    post: &bundle
      summary: Checks a signed bundle, installs it and reboots (admin, by HTTP Basic)
      security: *needed
      requestBody: &file
        required: true
        content: {application/octet-stream: {schema: {type: string, format: binary}}}
      responses:
        "200":
          description: The bundle is good, and is being installed
          content: {application/json: {schema: {type: object, required: [ok, version], properties: {version: *text}}}}
        default: *error
    put: *bundle
  /backup/download:
    post:
      summary: One archive of settings, accounts, keys and counters, and the results if asked (admin)
      security: *needed
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [passphrase], properties: {passphrase: {type: string, minLength: 12}, results: *flag}}
      responses:
        "200": {description: OK, content: {application/x-tar: {}}}
        default: *error
  /backup/restore:
    post: &restore
      summary: Checks such an archive, puts it in place and restarts (admin, by HTTP Basic)
      security: *needed
      parameters:
        - {name: X-Passphrase, in: header, required: true, schema: *text}
        - {name: results, in: query, schema: {type: boolean, default: true}}
        - {name: network, in: query, schema: {type: boolean, default: true}}
        - {name: calibration, in: query, schema: {type: boolean, default: false}}
      requestBody: *file
      responses:
        "200":
          description: The archive is good, and the instrument restarts with it
          content:
            application/json:
              schema:
                type: object
                required: [ok, instrument, taken, results, notes]
                properties: {instrument: *text, taken: *time, results: *flag, notes: *texts}
        default: *error
    put: *restore

components:
  securitySchemes:
    basic: {type: http, scheme: basic}
  responses:
    Ok:
      description: Done
      content:
        application/json:
          schema: {type: object, required: [ok], properties: {ok: {const: true}, confirm_within_s: *count, not_in_force: &causes {type: object, additionalProperties: *text}}}
    Error:
      description: Refused or failed, with the cause
      content:
        application/json:
          schema: {type: object, required: [ok, error], properties: {ok: {const: false}, error: {type: string, minLength: 1}}}
  schemas:
    Event:
      type: object
      required: [event_id, start, end, waveform_id, type, magnitude, phases, info, open, per_phase, details]
      properties:
        event_id: *text
        start: *time
        end: *time
        waveform_id: *text
        end_waveform_id: *text
        type: *text
        magnitude: *number
        phases: *texts
        info: *texts
        open: *flag
        per_phase:
          type: object
          additionalProperties: {type: object, properties: {start: *time, duration_s: *number, magnitude: *number}}
        details: {type: object, additionalProperties: *number}
        sentence: *text
        cause: {enum: [fault, motor start, transformer energising, capacitor switching, unknown]}
        phase_jump_deg: *value
        stages:
          type: array
          items:
            type: object
            required: [kind, offset_s, duration_s, magnitude, phases]
            properties: {kind: *text, offset_s: *number, duration_s: *number, magnitude: *number, phases: *texts}
        fault:
          type: [object, "null"]
          required: [type, current_a, clearing_s, distance_km, beyond_transformer]
          properties:
            type: {enum: [AG, BG, CG, AB, BC, CA, ABG, BCG, CAG, ABC]}
            current_a: *value
            clearing_s: *value
            distance_km: *value
            beyond_transformer: *flag
        traces: {type: object, additionalProperties: {type: object, properties: {offsets_s: *column, values: *column}}}
    Report:
      type: object
      required: [verdict, standards, name, start, end, notes, coverage, flagged, dips, swells, interruptions, beyond, points, limits]
      properties:
        verdict: &verdict {enum: [pass, fail, incomplete, not assessed]}
        standards:
          type: array
          items: {type: object, required: [name, verdict, reason], properties: {name: *text, verdict: *verdict, reason: *text}}
        start: *time
        end: *time
        calibration: {type: [string, "null"], description: The one in force}
        notes: *texts
        flagged: *stretches
        coverage:
          type: array
          items: {type: object, properties: {interval: *text, expected: *count, usable: *count, flagged: *count}}
        dips: &counts
          type: object
          required: [rows_from_percent, columns_up_to_s, counts, outside]
          properties: {counts: {type: array, items: {type: array, items: *count}}, outside: *count}
        swells: *counts
        limits:
          type: array
          items:
            type: object
            required: [standard, key, title, verdict, interval, percentile, of_each, value, limit, margin, unit, phase, from, changed, recalled]
            properties:
              verdict: *verdict
              percentile: *number
              of_each: {enum: [day, week, period]}
              value: *value
              limit: *number
              margin: *value
    Meter:
      type: object
      required: [since, until, operating_s, tariff, reactive_tariff, energy, load_profile, comparators, outputs]
      properties:
        since: *time_or_none
        until: *time_or_none
        operating_s: *number
        tariff: &tariff {type: integer, minimum: 1, maximum: 4}
        reactive_tariff: *tariff
        energy: {type: object, additionalProperties: *number}
        load_profile:
          type: object
          required: [current, previous]
          additionalProperties:
            type: [object, "null"]
            required: [start, end, measured_s, values]
            properties: {start: *time, end: *time, measured_s: *number, values: *values}
        comparators:
          type: object
          additionalProperties: {type: object, properties: {"on": *flag, on_s: *number}}
        outputs: {type: array, items: *flag}
    Status:
      type: object
      required: [ok, name, version, platform, uptime_s, measuring, alarm, faults, source, clock, storage, push, grid, confirm_within_s]
      properties:
        ok: {const: true}
        name: *text
        version: *text
        platform: {enum: [guest, systemd]}
        uptime_s: *number
        measuring: *flag
        alarm: *flag
        faults: *texts
        source:
          type: object
          required: [kind, name, station, sample_rate, bandwidth_hz, flaws]
          properties:
            kind: *text
            name: *text
            station: *text
            sample_rate: {type: [number, "null"]}
            bandwidth_hz: {type: [number, "null"], description: Null where the converter's own band holds}
            flaws: {type: object, additionalProperties: *count}
        clock:
          type: object
          required: [time, local_time, time_zone, reference, synchronised, error_s, crystal_ppm]
          properties:
            time: *time
            local_time: *time
            time_zone: *text
            daylight_saving: *flag
            reference: {enum: [gps, local, ntp, holdover, none, signal]}
            synchronised: *flag
            error_s: *number
            crystal_ppm: *number
        storage: {type: object, required: [bytes, room], properties: {bytes: *count, room: *count}}
        push:
          type: array
          items:
            type: object
            required: [name, due_files, last_success, next_attempt, error]
            properties:
              name: *text
              due_files: *count
              last_success: *time_or_none
              next_attempt: *time_or_none
              error: {type: [string, "null"]}
        mqtt:
          type: [object, "null"]
          properties: {connected: *flag, queued: *count, error: {type: [string, "null"]}}
        pqdif: {type: object, required: [failing], properties: {failing: *flag}}
        modbus: {type: object, required: [port, serial], properties: {port: {type: [integer, "null"]}, serial: *flag}}
        iec61850: {type: object, required: [port], properties: {port: {type: [integer, "null"]}, goose: {type: [object, "null"]}}}
        iec104:
          type: object
          properties: {port: {type: [integer, "null"]}, connections: *count, started: *count, buffered: *count, lost: *count}
        alerts:
          type: array
          items:
            type: object
            properties: {to: *text, queued: *count, last_success: *time_or_none, error: {type: [string, "null"]}}
        warnings: *texts
        not_in_force: *causes
        stream: {type: object, required: [sends_samples], properties: {sends_samples: *flag}}
        grid:
          type: object
          required: [wiring, nominal_voltage, nominal_current, nominal_frequency, voltages, currents, simulated, imported]
          properties: {wiring: *text, voltages: *texts, currents: *texts, simulated: *flag, imported: *texts, wiring_details: {type: object, required: [choices, voltages, currents]}}
        confirm_within_s: {type: [integer, "null"]}
    Setting:
      type: object
      required: [key, group, help, type, unit, minimum, maximum, choices, default, role, secret, restarts_measurement]
      properties:
        key: *text
        other_key: &text_or_none {type: [string, "null"]}
        group: *text
        help: *text
        type: {enum: [boolean, integer, number, text, choice, time of day, ratio, ipv4 address, ipv6 address, ip address, pem, object, table]}
        unit: *text_or_none
        minimum: {type: [number, "null"]}
        maximum: {type: [number, "null"]}
        choices: {type: [array, "null"]}
        longest: {type: [integer, "null"], description: Bytes of text}
        most_items: {type: [integer, "null"], description: "If it is not null, the setting is a list of its type"}
        may_be_off: *flag
        required: *flag
        default: {description: "Null if there is none, or only a rule"}
        default_rule: *text_or_none
        role: {enum: [operator, admin]}
        secret: *flag
        restarts_measurement: *flag
        fields: {type: [array, "null"], items: {$ref: "#/components/schemas/Setting"}}
    Settings:
      description: Enel's table 2 and the instrument's own settings. A null restores the default.
      type: object
      properties:
        # tools/generate writes the rest of this file, from the schema of settings.
        version: {"type":"integer","minimum":1,"maximum":9999,"description":"The version of this format. A later one than this program's is refused."}
        name: {"type":"string","maxLength":200,"description":"The station's name, in PQDIF and COMTRADE files."}
        owner: {"type":"string","maxLength":200,"description":"The station's owner, in PQDIF files."}
        location: {"type":"string","maxLength":200,"description":"Where the station is, in PQDIF files."}
        serial number: {"type":"string","maxLength":200,"description":"The instrument's serial number, in PQDIF files, Modbus and IEC 61850."}
        latitude: {"type":"number","minimum":-90,"maximum":90,"description":"It goes into PQDIF files if the longitude is given too."}
        longitude: {"type":"number","minimum":-180,"maximum":180,"description":"It goes into PQDIF files if the latitude is given too."}
        wiring: {"type":"string","enum":["1-phase","3-wire","3-wire-2ct","3-wire-balanced","4-wire","4-wire-balanced","split-phase","high-leg-delta","high-leg-delta-a","high-leg-delta-b"],"description":"How the inputs are connected to the grid."}
        nominal voltage: {"type":"number","minimum":0.001,"maximum":10000000,"description":"The primary voltage that thresholds refer to. The wiring says whether it is to neutral or between lines."}
        nominal current: {"type":"number","minimum":0.001,"maximum":10000000,"description":"The primary current that thresholds refer to."}
        nominal frequency: {"type":"integer","enum":[50,60],"description":"The grid's rated frequency."}
        voltage level: {"type":"string","enum":["LV","MV","HV","EHV"],"description":"It decides a dip's origin and a report's limits. The levels part at 1, 36 and 150 kV."}
        voltage ratio: {"anyOf":[{"type":"number","minimum":0.001,"maximum":1000000},{"type":"string","pattern":"^[0-9.]+[/:][0-9.]+$"}],"description":"Primary over secondary, as a number or such as \"20000/100\". It multiplies the source's values, and the nominal value that comes from the source."}
        v4 ratio: {"anyOf":[{"type":"number","minimum":0.001,"maximum":1000000},{"type":"string","pattern":"^[0-9.]+[/:][0-9.]+$"}],"description":"The ratio of the fourth input alone."}
        current ratio: {"anyOf":[{"type":"number","minimum":0.001,"maximum":1000000},{"type":"string","pattern":"^[0-9.]+[/:][0-9.]+$"}],"description":"Primary over secondary, as a number or such as \"20000/100\". It multiplies the source's values, and the nominal value that comes from the source."}
        i4 ratio: {"anyOf":[{"type":"number","minimum":0.001,"maximum":1000000},{"type":"string","pattern":"^[0-9.]+[/:][0-9.]+$"}],"description":"The ratio of the fourth input alone."}
        calibration: {"type":"string","maxLength":400,"description":"The calibration's name, for reports and PQDIF files. `calibrate` sets it."}
        gains: {"type":"array","maxItems":8,"items":{"type":"number","minimum":0.5,"maximum":1.5},"description":"The gain in: sample = raw × gain − offset. It is a list of eight numbers, for V1 to V4 and I1 to I4."}
        offsets: {"type":"array","maxItems":8,"items":{"type":"number","minimum":-10000,"maximum":10000},"description":"The offset in: sample = raw × gain − offset. It is a list of eight numbers, for V1 to V4 and I1 to I4."}
        phase corrections: {"type":"array","maxItems":8,"items":{"type":"number","minimum":-3.5,"maximum":3.5},"description":"What is added to a channel's angle at the nominal frequency, as a shift in time. It is a list of eight numbers, for V1 to V4 and I1 to I4."}
        response: {"type":"array","maxItems":32,"items":{"type":"object","properties":{"name":{"type":"string","maxLength":200,"description":"What has this response. `calibrate` replaces the curves that are called \"front end\", and keeps the others."},"inputs":{"type":"array","maxItems":8,"items":{"type":"string","enum":["V1","V2","V3","V4","I1","I2","I3","I4"]},"description":"The inputs that it applies to."},"hz":{"type":"array","maxItems":128,"items":{"type":"number","minimum":1,"maximum":1000000},"description":"The frequencies of its points, in rising order."},"gain":{"type":"array","maxItems":128,"items":{"type":"number","minimum":0.05,"maximum":20},"description":"At each, what comes out over what should."},"phase":{"type":"array","maxItems":128,"items":{"type":"number","minimum":-720,"maximum":720},"description":"At each, by how much what comes out leads."}},"required":["name","inputs","hz","gain"]},"description":"The curves of gain and phase over frequency that measurements are corrected for: the front end's, and those of transformers. An input's curves multiply."}
        voltage range: {"type":"number","minimum":0.01,"maximum":100000,"description":"The instantaneous voltage at a device's terminals that gives full scale."}
        current range: {"type":"number","minimum":0.001,"maximum":1000000,"description":"The instantaneous current at a device's terminals that gives full scale."}
        crystal ppm: {"type":"number","minimum":-300,"maximum":300,"description":"How fast a device's crystal runs, until a time reference tells."}
        thd order: {"type":"integer","minimum":2,"maximum":63,"description":"The highest order in THD, TDD and the K-factor."}
        demand current: {"type":"number","minimum":0.001,"maximum":10000000,"description":"The current that TDD refers to, which IEEE 519 calls IL."}
        flicker lamp: {"type":"integer","enum":[120,230],"description":"The lamp that the flickermeter models."}
        signalling hz: {"anyOf":[{"type":"number","minimum":100,"maximum":3000},{"const":"off"}],"description":"The carrier of mains signalling."}
        signalling record s: {"type":"number","minimum":1,"maximum":120,"description":"The length of a `signalling` event."}
        extra interval min: {"anyOf":[{"type":"integer","minimum":1,"maximum":60},{"const":"off"}],"description":"The length of one more kind of stored interval, which `data/periodic` calls `extra`."}
        dip threshold: {"type":"number","minimum":1,"maximum":99.9,"description":"An event begins when any voltage falls below this."}
        swell threshold: {"type":"number","minimum":100.1,"maximum":250,"description":"An event begins when any voltage exceeds this."}
        interruption threshold: {"type":"number","minimum":0.1,"maximum":50,"description":"An event begins when all voltages fall below this."}
        hysteresis: {"type":"number","minimum":0,"maximum":20,"description":"The hysteresis of dips, swells and interruptions together."}
        dip hysteresis: {"type":"number","minimum":0,"maximum":20,"description":"The event ends when the value is back by this much from its threshold."}
        swell hysteresis: {"type":"number","minimum":0,"maximum":20,"description":"The event ends when the value is back by this much from its threshold."}
        interruption hysteresis: {"type":"number","minimum":0,"maximum":20,"description":"The event ends when the value is back by this much from its threshold."}
        rvc threshold: {"anyOf":[{"type":"number","minimum":0.1,"maximum":20},{"const":"off"}],"description":"An event begins when a steady voltage changes by more than this."}
        rvc hysteresis: {"type":"number","minimum":0,"maximum":20,"description":"The event ends when the value is back by this much from its threshold."}
        transient threshold: {"anyOf":[{"type":"number","minimum":1,"maximum":400},{"const":"off"}],"description":"An event begins when a voltage leaves its usual wave by more than this."}
        transient hysteresis: {"type":"number","minimum":0,"maximum":400,"description":"The event ends when the value is back by this much from its threshold."}
        v4 dip threshold: {"anyOf":[{"type":"number","minimum":0.1,"maximum":250},{"const":"off"}],"description":"An event begins when the fourth voltage falls below this."}
        v4 dip hysteresis: {"type":"number","minimum":0,"maximum":250,"description":"The event ends when the value is back by this much from its threshold."}
        v4 swell threshold: {"anyOf":[{"type":"number","minimum":0.1,"maximum":400},{"const":"off"}],"description":"An event begins when the fourth voltage exceeds this."}
        v4 swell hysteresis: {"type":"number","minimum":0,"maximum":400,"description":"The event ends when the value is back by this much from its threshold."}
        overfrequency threshold: {"anyOf":[{"type":"number","minimum":100.01,"maximum":115},{"const":"off"}],"description":"An event begins when the frequency exceeds this."}
        overfrequency hysteresis: {"type":"number","minimum":0,"maximum":115,"description":"The event ends when the value is back by this much from its threshold."}
        underfrequency threshold: {"anyOf":[{"type":"number","minimum":85,"maximum":99.99},{"const":"off"}],"description":"An event begins when the frequency falls below this."}
        underfrequency hysteresis: {"type":"number","minimum":0,"maximum":99.99,"description":"The event ends when the value is back by this much from its threshold."}
        over thd threshold: {"anyOf":[{"type":"number","minimum":0.1,"maximum":100},{"const":"off"}],"description":"An event begins when a voltage's THD exceeds this."}
        over thd hysteresis: {"type":"number","minimum":0,"maximum":100,"description":"The event ends when the value is back by this much from its threshold."}
        over unbalance threshold: {"anyOf":[{"type":"number","minimum":0.1,"maximum":100},{"const":"off"}],"description":"An event begins when the unbalance exceeds this."}
        over unbalance hysteresis: {"type":"number","minimum":0,"maximum":100,"description":"The event ends when the value is back by this much from its threshold."}
        over pst threshold: {"anyOf":[{"type":"number","minimum":0.1,"maximum":20},{"const":"off"}],"description":"An event begins when the short-term flicker Pst exceeds this."}
        over pst hysteresis: {"type":"number","minimum":0,"maximum":20,"description":"The event ends when the value is back by this much from its threshold."}
        over plt threshold: {"anyOf":[{"type":"number","minimum":0.1,"maximum":20},{"const":"off"}],"description":"An event begins when the long-term flicker Plt exceeds this."}
        over plt hysteresis: {"type":"number","minimum":0,"maximum":20,"description":"The event ends when the value is back by this much from its threshold."}
        overcurrent threshold: {"anyOf":[{"type":"number","minimum":1,"maximum":10000},{"const":"off"}],"description":"An event begins when a current exceeds this."}
        overcurrent hysteresis: {"type":"number","minimum":0,"maximum":10000,"description":"The event ends when the value is back by this much from its threshold."}
        undercurrent threshold: {"anyOf":[{"type":"number","minimum":0.1,"maximum":1000},{"const":"off"}],"description":"An event begins when a current falls below this."}
        undercurrent hysteresis: {"type":"number","minimum":0,"maximum":1000,"description":"The event ends when the value is back by this much from its threshold."}
        inrush threshold: {"anyOf":[{"type":"number","minimum":1,"maximum":10000},{"const":"off"}],"description":"An event begins when a current's half-cycle RMS exceeds this."}
        inrush hysteresis: {"type":"number","minimum":0,"maximum":10000,"description":"The event ends when the value is back by this much from its threshold."}
        signalling threshold: {"anyOf":[{"type":"number","minimum":0.3,"maximum":15},{"const":"off"}],"description":"An event begins when the carrier of mains signalling exceeds this."}
        sliding reference: {"type":"boolean","description":"Takes the thresholds of dips and swells as percent of the recent voltage."}
        saturation second harmonic: {"type":"number","minimum":0.1,"maximum":100,"description":"From this second harmonic on, a dip may be a saturated transformer's."}
        saturation zero sequence: {"type":"number","minimum":0,"maximum":200,"description":"From this zero sequence on, a dip may be a saturated transformer's."}
        saturation cycles: {"type":"number","minimum":1,"maximum":8,"description":"How long both signs of saturation must last."}
        line: {"type":"object","properties":{"r1":{"type":"number","minimum":0,"maximum":100,"description":"The resistance for the positive sequence."},"x1":{"type":"number","minimum":0.001,"maximum":100,"description":"The reactance for the positive sequence."},"r0":{"type":"number","minimum":0,"maximum":100,"description":"The resistance for the zero sequence."},"x0":{"type":"number","minimum":0,"maximum":100,"description":"The reactance for the zero sequence."}},"required":["r1","x1","r0","x0"],"description":"The line downstream, in primary ohms. With it, a fault gets its distance."}
        upstream transformer: {"type":"string","enum":["unknown","Dy1","Dy5","Dy11"],"description":"The vector group of the transformer beyond which the faults upstream lie. With it, they are named as they are on its far side."}
        input events: {"type":"array","maxItems":12,"items":{"type":"integer","minimum":1,"maximum":12},"description":"The digital inputs whose edges are events."}
        input debounce ms: {"type":"number","minimum":0,"maximum":100,"description":"How long a digital input's new level must last."}
        pre-trigger ms: {"type":"integer","minimum":0,"maximum":1000,"description":"How much of a waveform lies before its event."}
        waveform ms: {"type":"integer","minimum":200,"maximum":2000,"description":"The whole length of an event's waveform."}
        pqdif profile: {"type":"string","enum":["enel","terna"],"description":"Whose layout the events in a file have."}
        pqdif period min: {"type":"integer","minimum":10,"maximum":1440,"description":"How often a file is closed: a multiple of 10 that divides a day."}
        island: {"type":"boolean","description":"Takes the frequency limits of a grid that is not interconnected."}
        short circuit ratio: {"type":"number","minimum":1,"maximum":1000000,"description":"Isc/IL of IEEE 519. Without it, the strictest limits for currents apply."}
        report limits: {"type":"object","description":"Limits in place of the standards', such as `{\"thd\": 6, \"flicker\": \"off\"}`."}
        voltage mean s: {"type":"integer","minimum":1,"maximum":3600,"description":"The time of the sliding means of voltages and the frequency."}
        current mean s: {"type":"integer","minimum":1,"maximum":3600,"description":"The time of the sliding means of currents."}
        power mean s: {"type":"integer","minimum":1,"maximum":3600,"description":"The time of the sliding means of powers."}
        load profile min: {"type":"integer","minimum":1,"maximum":60,"description":"The length of a period of the load profile. It divides an hour, and periods begin on the hour of UTC."}
        tariff: {"type":"integer","minimum":1,"maximum":4,"description":"The tariff in force while no rule applies."}
        reactive tariff: {"type":"integer","minimum":1,"maximum":4,"description":"A fixed tariff for reactive energy."}
        tariff schedule: {"type":"array","maxItems":64,"items":{"type":"object","properties":{"tariff":{"type":"integer","minimum":1,"maximum":4,"description":"The tariff of this rule."},"from":{"type":"string","description":"When the rule begins."},"to":{"type":"string","description":"When it ends. If that is its beginning, it lasts a whole day."},"days":{"anyOf":[{"type":"array","maxItems":7,"items":{"type":"string"}},{"type":"string"}],"description":"Its days, such as `mon-fri` or `sat, sun`."},"months":{"anyOf":[{"type":"array","maxItems":12,"items":{"type":"string"}},{"type":"string"}],"description":"Its months, such as `oct-mar`."}},"required":["tariff"]},"description":"Rules in local time, of which the first that applies wins. A rule that passes midnight belongs to the day on which it begins."}
        comparator 1a: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 1b: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 1c: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 1d: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 2a: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 2b: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 2c: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 2d: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 3a: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 3b: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 3c: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 3d: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 4a: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 4b: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 4c: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        comparator 4d: {"anyOf":[{"type":"object","properties":{"quantity":{"type":"string","description":"The code of a quantity that has a mean, such as `p_TOTAL`. What is not measured passes no limit."},"mean":{"type":"boolean","description":"Watches the sliding mean, not each window."},"operator":{"type":"string","enum":[">=","<"],"description":"How the value is compared with the threshold."},"threshold":{"type":"number","minimum":-1000000000000000,"maximum":1000000000000000,"description":"The limit, in the quantity's primary unit."},"hysteresis":{"type":"number","minimum":0,"maximum":1000000000000000,"description":"How far the value must come back."},"delay s":{"type":"number","minimum":0,"maximum":86400,"description":"How long the limit must be passed."},"hold s":{"type":"number","minimum":0,"maximum":86400,"description":"The shortest time for which the comparator is on."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"The address by which a Modbus client chose the quantity, and reads it back."}}},{"const":"off"}],"description":"One of the four limits in the group of a digital output."}
        output 1: {"type":"object","properties":{"link":{"type":"string","enum":["or","and"],"description":"Whether any or all of its comparators must be on."},"invert":{"type":"boolean","description":"Turns the output round."}},"description":"How a digital output follows its comparators."}
        output 2: {"type":"object","properties":{"link":{"type":"string","enum":["or","and"],"description":"Whether any or all of its comparators must be on."},"invert":{"type":"boolean","description":"Turns the output round."}},"description":"How a digital output follows its comparators."}
        output 3: {"type":"object","properties":{"link":{"type":"string","enum":["or","and"],"description":"Whether any or all of its comparators must be on."},"invert":{"type":"boolean","description":"Turns the output round."}},"description":"How a digital output follows its comparators."}
        output 4: {"type":"object","properties":{"link":{"type":"string","enum":["or","and"],"description":"Whether any or all of its comparators must be on."},"invert":{"type":"boolean","description":"Turns the output round."}},"description":"How a digital output follows its comparators."}
        anonymous reading: {"type":"string","enum":["loopback","on","off"],"description":"Who may read over plain HTTP without credentials: clients on the instrument's own computer, anybody, or nobody."}
        sftp keys: {"anyOf":[{"type":"array","maxItems":16,"items":{"type":"string","maxLength":4096}},{"type":"string","maxLength":4096}],"description":"The OpenSSH public keys that may read a device's PQDIF files by SFTP, as the user `sagitta-sftp`. Without one, SFTP is off."}
        logbook size: {"type":"integer","minimum":1000,"maximum":1000000,"description":"How many of its newest entries the logbook keeps."}
        continuous recording: {"type":"boolean","description":"Records every sample. Switching it off deletes nothing."}
        recording mb: {"type":"number","minimum":1,"maximum":500000,"description":"The room of the continuous recording. Its oldest samples go first."}
        retention days: {"type":"integer","minimum":31,"maximum":3660,"description":"Younger data are never deleted to make room."}
        storage mb: {"anyOf":[{"type":"number","minimum":1,"maximum":100000000},{"const":"off"}],"description":"The data folder's room, if it is less than the file system's."}
        time zone: {"type":"string","description":"The zone of local times, tariffs and pushes, such as `Europe/Rome`."}
        daylight saving: {"type":"boolean","description":"Without it, the zone's standard time holds all year."}
        ntp servers: {"anyOf":[{"type":"array","maxItems":8,"items":{"type":"string","maxLength":253}},{"type":"string","maxLength":253}],"description":"The names or addresses of the time servers that a device asks."}
        ipv4 address: {"type":"string","format":"ipv4","description":"A fixed IPv4 address."}
        netmask4: {"type":"string","format":"ipv4","description":"The mask of the fixed IPv4 address."}
        gateway4: {"type":"string","format":"ipv4","description":"The IPv4 router."}
        ipv6 address: {"type":"string","format":"ipv6","description":"A fixed IPv6 address."}
        prefixlen6: {"type":"integer","minimum":1,"maximum":128,"description":"The length of the fixed IPv6 address's prefix."}
        gateway6: {"type":"string","format":"ipv6","description":"The IPv6 router."}
        dns1: {"type":"string","description":"A name server, of either family."}
        dns2: {"type":"string","description":"A name server, of either family."}
        dhcp: {"type":"boolean","description":"Asks a DHCP server for an IPv4 address."}
        dhcpv6: {"type":"boolean","description":"Asks a DHCP server for an IPv6 address."}
        rtsol6: {"type":"boolean","description":"Takes an IPv6 address from the routers' advertisements."}
        network confirm s: {"anyOf":[{"type":"integer","minimum":1,"maximum":86400},{"const":"off"}],"description":"How long a change of the network waits to be confirmed. With `off`, it is kept at once."}
        push times: {"anyOf":[{"type":"array","maxItems":144,"items":{"type":"string"}},{"type":"string"}],"description":"When files go out, in the time zone. Without any, each goes when it appears."}
        push delay min: {"type":"integer","minimum":0,"maximum":720,"description":"The longest random delay after each of those times."}
        push delete: {"type":"boolean","description":"Deletes a file once every centre has confirmed it. Its results stay in the store."}
        push centres: {"type":"array","maxItems":8,"items":{"type":"object","properties":{"name":{"type":"string","maxLength":1000,"description":"The name under which the centre's confirmations are kept."},"url":{"type":"string","maxLength":1000,"description":"A folder by `https`, `ftp`, `ftps` or `sftp`, or a server by `smtp` or `smtps`."},"username":{"type":"string","maxLength":1000,"description":"The account on the server."},"password":{"type":"string","description":"The password of that account."},"ca certificate":{"type":"string","description":"The only issuers whose certificates the server may present."},"client certificate":{"type":"string","description":"The certificate that the instrument presents, as a second factor."},"client key":{"type":"string","description":"The private key of the client certificate."},"host key":{"type":"string","maxLength":1000,"description":"For `sftp`: the server's `SHA256:` fingerprint, as `ssh-keygen -l` prints it."},"mail from":{"type":"string","maxLength":1000,"description":"For mail: the sender."},"mail to":{"type":"string","maxLength":1000,"description":"For mail: the recipient."},"encryption":{"type":"boolean","description":"Whether `ftp` and `smtp` must start TLS."},"sign":{"type":"boolean","description":"Sends a signature with each file."},"timeout s":{"type":"integer","minimum":1,"maximum":600,"description":"How long a transfer may make no progress."},"times":{"anyOf":[{"type":"array","maxItems":144,"items":{"type":"string"}},{"type":"string"}],"description":"When files go out, in the time zone. Without any, each goes when it appears."},"delay min":{"type":"integer","minimum":0,"maximum":720,"description":"The longest random delay after each of those times."}},"required":["name","url"]},"description":"The servers that get the PQDIF files. An upload replaces the whole list."}
        mqtt: {"type":"object","properties":{"url":{"type":"string","maxLength":1000,"description":"`mqtts://HOST[:8883]`, or `mqtt://HOST[:1883]`, on which a password travels in clear."},"username":{"type":"string","maxLength":1000,"description":"The account on the server."},"password":{"type":"string","description":"The password of that account."},"ca certificate":{"type":"string","description":"The only issuers whose certificates the server may present."},"client certificate":{"type":"string","description":"The certificate that the instrument presents, as a second factor."},"client key":{"type":"string","description":"The private key of the client certificate."},"topic":{"type":"string","maxLength":1000,"description":"What all of this instrument's topics begin with."},"vars":{"anyOf":[{"type":"array","maxItems":500,"items":{"type":"string"}},{"type":"string"}],"description":"The variables of the 10 min intervals that are sent."},"live s":{"anyOf":[{"type":"number","minimum":0.2,"maximum":3600},{"const":"off"}],"description":"How often live values go out."}},"required":["url","topic"],"description":"The broker that gets intervals, events and live values."}
        alerts: {"type":"array","maxItems":16,"items":{"type":"object","properties":{"url":{"type":"string","maxLength":1000,"description":"A webhook by `https` or `http`, or a mail server by `smtp` or `smtps`."},"events":{"anyOf":[{"type":"array","maxItems":20,"items":{"type":"string","enum":["dip","swell","interruption","rvc","transient","overfrequency","underfrequency","over_thd","over_pst","over_plt","over_unbalance","overcurrent","undercurrent","inrush","signalling","no_sync","memory_full","voltage_anomaly","input","alarm"]}},{"type":"string","enum":["dip","swell","interruption","rvc","transient","overfrequency","underfrequency","over_thd","over_pst","over_plt","over_unbalance","overcurrent","undercurrent","inrush","signalling","no_sync","memory_full","voltage_anomaly","input","alarm"]}],"description":"The types of event that are told. `alarm` is the instrument's own."},"below percent":{"type":"number","minimum":0,"maximum":100,"description":"A dip is told only if its residual voltage is below this."},"lasting s":{"type":"number","minimum":0,"maximum":86400,"description":"An event is told only if it lasts at least this long."},"secret":{"type":"string","description":"The key with which a webhook's body is signed."},"mail from":{"type":"string","maxLength":1000,"description":"For mail: the sender."},"mail to":{"anyOf":[{"type":"array","maxItems":20,"items":{"type":"string"}},{"type":"string"}],"description":"For mail: the recipients."},"encryption":{"type":"boolean","description":"Whether `smtp` must start TLS."},"weekly report":{"type":"boolean","description":"For mail: sends the last week's report each Monday."},"username":{"type":"string","maxLength":1000,"description":"The account on the server."},"password":{"type":"string","description":"The password of that account."},"ca certificate":{"type":"string","description":"The only issuers whose certificates the server may present."},"client certificate":{"type":"string","description":"The certificate that the instrument presents, as a second factor."},"client key":{"type":"string","description":"The private key of the client certificate."}},"required":["url"]},"description":"Who is told of which events. An upload replaces the whole list."}
        page url: {"type":"string","maxLength":1000,"description":"Where people reach this instrument's page, for the links in alerts."}
        modbus port: {"anyOf":[{"type":"integer","minimum":1,"maximum":65535},{"const":"off"}],"description":"The port of Modbus TCP, usually 502. It opens on the addresses of `--listen`."}
        modbus device: {"anyOf":[{"type":"string","maxLength":100},{"const":"off"}],"description":"A serial port for Modbus RTU. Its adapter or driver must turn the line round."}
        modbus baud: {"type":"integer","enum":[1200,2400,4800,9600,19200,38400,57600,115200],"description":"The speed of the serial line. It is not detected."}
        modbus parity: {"type":"string","enum":["none","even","odd"],"description":"The parity of the serial line."}
        modbus stop bits: {"type":"integer","minimum":1,"maximum":2,"description":"The stop bits of the serial line."}
        modbus unit: {"type":"integer","minimum":1,"maximum":247,"description":"The instrument's unit on the serial line. On TCP any is answered."}
        modbus writes: {"type":"boolean","description":"Lets any client change ratios and limits, and reset the counters."}
        subdevices: {"type":"array","maxItems":16,"items":{"type":"object","properties":{"name":{"type":"string","maxLength":100,"description":"What the device is called in the answers."},"address":{"type":"string","description":"The device's address on TCP, which is not a name."},"port":{"type":"integer","minimum":1,"maximum":65535,"description":"Its TCP port."},"device":{"anyOf":[{"type":"string","maxLength":100},{"const":"off"}],"description":"A serial port in place of the address. Devices may share one."},"baud":{"type":"integer","enum":[1200,2400,4800,9600,19200,38400,57600,115200],"description":"The speed of the serial line. It is not detected."},"parity":{"type":"string","enum":["none","even","odd"],"description":"The parity of the serial line."},"stop bits":{"type":"integer","minimum":1,"maximum":2,"description":"The stop bits of the serial line."},"unit":{"type":"integer","minimum":0,"maximum":255,"description":"Its unit: 1 to 247, and on TCP also 0 or 255 for the device itself."},"period ms":{"type":"integer","minimum":100,"maximum":3600000,"description":"How often it is polled."},"timeout ms":{"type":"integer","minimum":20,"maximum":5000,"description":"How long an answer is waited for."},"values":{"type":"array","maxItems":15,"items":{"type":"object","properties":{"name":{"type":"string","maxLength":100,"description":"What it is called in the answers."},"function":{"type":"integer","minimum":3,"maximum":4,"description":"The Modbus function that reads it."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"Its address on the wire."},"type":{"type":"string","enum":["int16","uint16","int32","uint32","int64","float","double"],"description":"The number's format."},"order":{"type":"string","enum":["abcd","cdab","dcba","badc"],"description":"`cdab` swaps the words, `badc` the bytes in each, and `dcba` both."},"factor":{"type":"number","minimum":-1000000000000,"maximum":1000000000000,"description":"What the number is multiplied by."},"unit":{"type":"string","maxLength":100,"description":"The value's unit."}},"required":["register","type"]},"description":"The numbers that are read."},"indications":{"type":"array","maxItems":6,"items":{"type":"object","properties":{"name":{"type":"string","maxLength":100,"description":"What it is called in the answers."},"function":{"type":"integer","minimum":1,"maximum":4,"description":"The Modbus function that reads it."},"register":{"type":"integer","minimum":0,"maximum":65535,"description":"Its address on the wire."},"bit":{"type":"integer","minimum":0,"maximum":15,"description":"The bit of a register that is the indication."},"invert":{"type":"boolean","description":"Turns the indication round."}},"required":["register"]},"description":"The states, on or off, that are read."}},"required":["name"]},"description":"Other Modbus devices, which are polled."}
        mms port: {"anyOf":[{"type":"integer","minimum":1,"maximum":65535},{"const":"off"}],"description":"The port of the server, usually 102. It opens on the addresses of `--listen`."}
        ied name: {"type":"string","maxLength":60,"description":"A letter, and then letters, digits and `_`. The logical device is this with `MEAS`."}
        mms password: {"type":"string","description":"The password that each association must give."}
        mms controls: {"type":"boolean","description":"Lets clients switch the digital outputs."}
        mms deadband: {"type":"number","minimum":0,"maximum":100,"description":"How far a value must move to be reported. `dbRef` is its nominal value, or a tenth of the nominal frequency."}
        goose: {"type":"object","properties":{"interface":{"type":"string","maxLength":15,"description":"The network interface, such as `eth0`."},"destination":{"type":"string","description":"The multicast address."},"appid":{"type":"integer","minimum":0,"maximum":16382,"description":"The APPID of `gcbEvents`, in decimal. `gcbStatus` has the next."},"vlan":{"type":"integer","minimum":0,"maximum":4094,"description":"The VLAN. With 0, the tag gives only the priority."},"priority":{"type":"integer","minimum":0,"maximum":7,"description":"The priority in the tag."},"min ms":{"type":"integer","minimum":2,"maximum":100,"description":"The pause before the first repetition."},"max ms":{"type":"integer","minimum":100,"maximum":60000,"description":"The pause between repetitions while nothing changes."}},"required":["interface"],"description":"Publishes events, limits and inputs by GOOSE."}
        iec104 port: {"anyOf":[{"type":"integer","minimum":1,"maximum":65535},{"const":"off"}],"description":"The port of IEC 60870-5-104, usually 2404. It opens on the addresses of `--listen`."}
        iec104 address: {"type":"integer","minimum":1,"maximum":65534,"description":"The station's common address."}
        iec104 centres: {"anyOf":[{"type":"array","maxItems":32,"items":{"type":"string"}},{"type":"string"}],"description":"The only addresses that may connect."}
        iec104 deadband: {"type":"number","minimum":0,"maximum":100,"description":"How far a value must move to be sent, in percent of its reference in the list of points."}
        iec104 cycle s: {"anyOf":[{"type":"integer","minimum":1,"maximum":3600},{"const":"off"}],"description":"How often all measured values are sent besides."}
        iec104 wh per count: {"type":"integer","minimum":1,"maximum":1000000,"description":"The energy of one step of a counter."}
        iec104 controls: {"type":"boolean","description":"Lets centres switch the digital outputs, by select and execute."}
        iec104 k: {"type":"integer","minimum":1,"maximum":1000,"description":"How many frames may be unacknowledged."}
        iec104 w: {"type":"integer","minimum":1,"maximum":1000,"description":"After how many frames the instrument acknowledges at the latest."}
        iec104 t1 s: {"type":"integer","minimum":1,"maximum":255,"description":"How long an acknowledgement is waited for."}
        iec104 t2 s: {"type":"integer","minimum":1,"maximum":255,"description":"When the instrument acknowledges at the latest. The centre's t1 must be longer."}
        iec104 t3 s: {"type":"integer","minimum":1,"maximum":172800,"description":"After how long a silence the connection is tested."}
