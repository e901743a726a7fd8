# The two lists of names have lengths with no common factor, so that every pairing gets its turn.
given_names: [Alice, Mateo, Priya, Chen, Fatima, Jonas, Amara, Kenji, Sofia, Omar, Ingrid, Tomás,
  Leila, Noah, Yuna, Dmitri, Grace, Rafael, Zoë, Arjun, Hannah, Kwame, Elena, Minh, Clara, Yusuf,
  Maya, Lars, Aisha, Diego, Naomi, Felix, Sana, Björn, Olivia, Ravi, Chloé, Emeka, Nina, Hugo, Mei,
  Samuel, Tara, Andrés, Ruth, Ilya, Wanjiru, Oscar, Dana, Tariq, Lucia, Ben, Esra]
family_names: [Hartley, Okafor, Nair, Lindqvist, Haddad, Müller, Tanaka, Rossi, Novak, García,
  Mensah, Kowalski, Nguyễn, O'Brien, Petrov, Silva, Kim, Dubois, Rahman, Jensen, Adeyemi, Walsh,
  Costa, Ito, Schneider, Banerjee, Moreau, Dvořák, Clarke, Aziz, Vargas, Holm, Mwangi, Fischer,
  Zhang, Reyes, Demir, Bakker, Iyer, Sato, Murphy, Popescu, Levi, Park, Abara, Ferreira, Whitfield,
  Khan, Nielsen, Ortiz, Wong, Bianchi, Sokolov, Osei, Turner, Gupta, Meyer, Castillo, Lund]

# The teams have 100 projects between them.
teams:
  - path: platform/identity
    purpose: Sign-in, accounts and permissions
    stacks: [ruby, go]
    projects: [auth-service, user-directory, sso-gateway, permissions-api, token-broker, audit-log,
      account-portal, scim-sync, passkey-server]
    subjects: [session, login, access token, password reset, role, invitation, passkey, audit event,
      user profile, signing key, group sync, recovery code]
  - path: platform/infrastructure
    purpose: Clusters, networks and deployments
    stacks: [go, terraform, python]
    projects: [cluster-operator, edge-proxy, deploy-bot, dns-controller, secrets-agent, base-images,
      backup-runner, runner-fleet, cost-reporter, cert-rotator, network-policies, feature-flags,
      service-catalog, dev-environments]
    subjects: [node pool, rollout, certificate, load balancer, backup, health check, DNS record,
      autoscaler, volume, firewall rule, quota, image cache]
  - path: platform/infrastructure/observability
    purpose: Metrics, logs, traces and paging
    stacks: [go, rust]
    projects: [metrics-collector, log-shipper, trace-sampler, alert-router, status-page, slo-tracker,
      oncall-scheduler]
    subjects: [alert, histogram, log stream, trace span, dashboard, silence, retention policy,
      scrape target, escalation, error budget, exporter, sampler]
  - path: commerce/payments
    purpose: Taking and returning money
    stacks: [java, ruby, go]
    projects: [payment-gateway, billing-engine, invoice-service, ledger, fraud-scoring, tax-calculator,
      payouts, subscriptions, card-vault, currency-rates, dunning, reconciliation]
    subjects: [invoice, refund, charge, payout, tax rate, ledger entry, subscription, webhook,
      dispute, exchange rate, credit note, payment method]
  - path: commerce/storefront
    purpose: The shop on the web
    stacks: [typescript, ruby]
    projects: [web-shop, checkout, cart-service, product-catalog, design-system, reviews, promotions,
      wishlist, image-resizer, landing-pages, gift-cards, storefront-api, translations]
    subjects: [cart, checkout, product page, coupon, price, review, wishlist, gallery, address form,
      banner, gift card, category menu]
  - path: commerce/storefront/mobile
    purpose: The shop on phones
    stacks: [kotlin, typescript]
    projects: [android-app, courier-app, push-service, mobile-api, deep-links, release-train]
    subjects: [push notification, onboarding, deep link, offline cache, barcode scanner, order list,
      settings screen, home feed, app update, crash report, location, search bar]
  - path: commerce/fulfilment
    purpose: Warehouses, shipping and returns
    stacks: [java, python]
    projects: [order-service, inventory, warehouse-api, shipping-rates, returns-portal, label-printer,
      route-planner, carrier-adapters, parcel-tracking, stock-forecast, customs-forms]
    subjects: [order, shipment, stock level, pick list, return, carrier, parcel, delivery slot,
      reservation, customs form, route, tracking event]
  - path: data/analytics
    purpose: The warehouse of data and its reports
    stacks: [python, java]
    projects: [event-ingest, warehouse-models, report-builder, experiment-platform, schema-registry,
      data-quality, etl-scheduler, metrics-layer, privacy-eraser, finance-exports]
    subjects: [event batch, report, export, partition, experiment, backfill, schema, cohort, funnel,
      snapshot, daily rollup, consent record]
  - path: data/machine-learning
    purpose: Search, ranking and recommendations
    stacks: [python, rust]
    projects: [search-api, recommender, feature-store, model-server, query-parser, embeddings,
      ranking-lab, labelling-tool, training-jobs, spell-checker]
    subjects: [search index, embedding, ranker, training run, synonym, feature vector, tokenizer,
      checkpoint, suggestion, click log, evaluation set, query plan]
  - path: open-source
    purpose: Libraries and tools that we publish
    stacks: [typescript, python, go, rust]
    projects: [api-client, command-line, docs-site, webhook-kit, retry-policy, config-loader,
      sample-apps, plugin-sdk]
    subjects: [paginator, HTTP client, config file, plugin, retry policy, rate limiter, logger,
      credential store, progress bar, template, signature, error message]

stacks:
  ruby:
    manifest: Gemfile
    modules: ["app/controllers/{}s_controller.rb", "app/models/{}.rb", "spec/models/{}_spec.rb",
      "app/services/{}_service.rb", "db/migrate/create_{}.sql"]
    packages: [rack, nokogiri, puma, sidekiq, faraday]
  go:
    manifest: go.mod
    modules: ["internal/api/{}.go", "internal/store/{}.go", "internal/api/{}_test.go"]
    packages: [grpc, pgx, cobra, protobuf, zap]
  python:
    manifest: pyproject.toml
    modules: ["src/core/{}.py", "tests/test_{}.py", "src/tasks/{}_task.py", "sql/{}.sql"]
    packages: [requests, urllib3, numpy, jinja2, sqlalchemy]
  typescript:
    manifest: package.json
    modules: ["src/components/{}.tsx", "src/api/{}.ts", "test/{}.test.ts", "src/styles/{}.css"]
    packages: [react, vite, lodash, axios, eslint]
  java:
    manifest: pom.xml
    modules: ["src/main/java/{}Service.java", "src/test/java/{}Test.java",
      "src/main/java/{}Repository.java"]
    packages: [jackson, netty, guava, logback, hibernate]
  kotlin:
    manifest: build.gradle.kts
    modules: ["app/src/main/{}Screen.kt", "app/src/main/{}Model.kt", "app/src/test/{}Test.kt"]
    packages: [okhttp, compose, room, coroutines, retrofit]
  rust:
    manifest: Cargo.toml
    modules: ["src/{}.rs", "tests/{}.rs", "benches/{}.rs"]
    packages: [tokio, serde, hyper, rustls, clap]
  terraform:
    manifest: versions.tf
    modules: ["modules/{}/main.tf", "environments/production/{}.tf", "scripts/check_{}.sh"]
    packages: [helm, kubernetes, vault, consul, tflint]

languages: {rb: ruby, go: go, py: python, ts: typescript, tsx: typescript, css: css, java: java,
  kt: kotlin, kts: kotlin, rs: rust, tf: terraform, sh: shell, sql: sql, md: markdown, yml: yaml,
  toml: toml, json: json, xml: xml}

labels:
  bug: Something does not work as it should
  feature: Something new for users
  maintenance: Upkeep that users do not see
  performance: Time or memory
  documentation: Guides and reference
  security: Affects the safety of data or accounts
  "priority::high": To be done in this milestone
  "priority::low": Can wait
  customer: Reported by a customer
  good first issue: Small and well understood

phrases:
  trouble: [timeout, race condition, memory leak, crash, wrong total, deadlock, encoding error,
    off-by-one error, stale read, double submit]
  occasion: [under load, after a restart, on retry, for large accounts, across time zones,
    when the cache is cold, with an empty payload, during a deploy, on slow networks, at month end]
  ability: [bulk editing, pagination, CSV export, filtering, soft deletion, rate limits, dry runs,
    versioning, custom fields, idempotency keys, sorting, expiry dates]
  part: [handler, validation, serializer, worker, query, endpoint, cache, tests, config, metrics]
  number: ["2", "3", "4", "5", "6", "8", "12", "15", "20", "40"]
  minor: ["0", "1", "2", "3", "4", "7", "9", "11"]

  bug_issue: ["<trouble> in <subject> <part> <occasion>", "<subject> <part> fails <occasion>",
    "<subject> is missing <occasion>", "duplicate <subject> created <occasion>"]
  feature_issue: ["support <ability> in the <subject> API", "<subject>: allow <ability>",
    "customers ask for <ability> in the <subject> view"]
  maintenance_issue: ["clean up the <subject> <part>", "flaky <subject> test <occasion>",
    "retire the v1 <subject> <part>"]
  performance_issue: ["<subject> <part> is slow <occasion>",
    "<subject> lookup takes <number> s <occasion>"]
  documentation_issue: ["<subject> guide is out of date", "no docs for <subject> <ability>"]

  bug_change: ["fix <trouble> in <subject> <part>", "prevent <subject> <trouble> <occasion>",
    "handle missing <subject> <occasion>"]
  feature_change: ["add <ability> to the <subject> API", "support <subject> <ability>",
    "put <subject> <ability> behind a flag"]
  maintenance_change: ["refactor <subject> <part>", "remove unused <subject> <part>",
    "bump <package> to <number>.<minor>.<minor>", "move <subject> <part> to its own module"]
  performance_change: ["speed up <subject> <part> <occasion>", "cache <subject> lookups",
    "batch <subject> writes <occasion>", "avoid N+1 queries in <subject> <part>"]
  documentation_change: ["document <subject> <ability>", "rewrite the <subject> runbook",
    "explain <subject> behaviour <occasion>"]
  follow_up: ["add tests for <subject> <part>", address review comments, fix lint warnings,
    "rename <subject> <part>", "simplify <subject> <part>", update the changelog,
    "cover the <trouble> case", "log <subject> failures"]

  finding: ["We see it about <number> times a day, mostly <occasion>.",
    "The <subject> <part> was written before we had <ability>.",
    "Support has <number> open tickets about this.",
    "It began with the upgrade of <package>.",
    "The <subject> dashboard shows a rise of <number>% since last week.",
    "Two other teams depend on the <subject> <part>."]
  step: ["Create a new <subject> on staging", "Run the <subject> <part> <occasion>",
    "Send <number> requests at once", "Compare the logs with those of the last release",
    "Turn on <ability> for one account"]
  risk: [It needs no migration and is safe to revert., It is behind a flag that is off by default.,
    "The migration locks the table for about <number> s, so it should run at night.",
    Older clients keep working., "Watch the <subject> error rate after the deploy."]
  issue_description:
    - <finding>
    - <finding> A workaround exists, but it is manual.
    - "## Summary\n\n<finding>\n\n## Steps\n\n1. Sign in as an admin\n2. <step>\n3. Open the <subject> page\n\n## Done when\n\n- [ ] The <subject> <part> behaves the same <occasion>\n- [ ] A test covers it"
  change_description:
    - <risk>
    - <finding> <risk>
    - "## Why\n\n<finding>\n\n## How to check\n\n1. Check out this branch\n2. <step>\n3. Confirm that the `<package>` logs show no <trouble>\n\n## Risk\n\n<risk>"
  review_note: ["What happens to the <subject> <occasion>?", "Could this cause a <trouble>?",
    "Please add a test for the <subject> <part>.", Looks good to me., "Nice cleanup 👍",
    "Nit: the name \"<part>\" is a little vague here.", "Does <package> already do this for us?",
    "I tried it on staging <occasion> and it works.",
    "Two things before we merge:\n\n- The <subject> <part> can still hit a <trouble> <occasion>, since nothing holds the lock between the read and the write.\n- This needs a line in the changelog.\n\nThe rest reads well."]
  reply_note: ["Good catch, fixed.", "Done. Could you take another look?", Rebased on main.,
    "I would rather leave <ability> for a follow-up.", "Added a test that runs it <occasion>.", <risk>]
  issue_note: [<finding>, "I can reproduce this <occasion>.", "Is this still needed?",
    "This may be the same <trouble> that we had in the <subject> <part>.",
    "I can pick this up next week.", "My estimate is <number> days, with tests.",
    "A customer in São Paulo reports the same.", "Blocked until we have <ability>."]
  system_note: [changed the description, changed the title, mentioned in another project]

  sast: ["SQL injection in <subject> <part>", "path traversal in <subject> <part>",
    "weak hash used for <subject>", "unsafe deserialization of <subject>"]
  dependency_scanning: ["denial of service in <package>", "outdated <package> has a known flaw",
    "improper input validation in <package>"]
  secret_detection: ["API key committed in <subject> config", "private key in <subject> fixtures"]
  container_scanning: [outdated TLS library in the base image, container runs as root]
  dast: ["cross-site scripting on the <subject> page", "open redirect in the <subject> endpoint"]
  advice: ["Found on the default branch. <risk>", "Reachable only by signed-in users.",
    "Reachable from the internet through the <subject> endpoint.\n\nFix the cause, rotate anything that may have been exposed, and search the last <number> weeks of access logs for signs of use. Tell the security team what you find."]
  project_description: ["Owns <subject> data and its API", "<subject> handling, with <ability>",
    "<subject> tooling for other teams", "Replaces the old <subject> <part>"]
