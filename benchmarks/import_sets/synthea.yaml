about: Synthetic health records. Most tables have no key, and references are named PATIENT or ENCOUNTER
credit: generated with Synthea, by the MITRE Corporation, and published by UNMC-CRANE
licence: MIT
repository: https://github.com/UNMC-CRANE/database-stats-lecture
commit: ab7f172c35bd1afcf4dd948f4f007e916a942f2b
files: csv/*.csv, without claims, claims_transactions and observations
references_from: model-labelled

references:
  - allergies.PATIENT -> patients.Id
  - allergies.ENCOUNTER -> encounters.Id
  - careplans.PATIENT -> patients.Id
  - careplans.ENCOUNTER -> encounters.Id
  - conditions.PATIENT -> patients.Id
  - conditions.ENCOUNTER -> encounters.Id
  - devices.PATIENT -> patients.Id
  - devices.ENCOUNTER -> encounters.Id
  - imaging_studies.PATIENT -> patients.Id
  - imaging_studies.ENCOUNTER -> encounters.Id
  - immunizations.PATIENT -> patients.Id
  - immunizations.ENCOUNTER -> encounters.Id
  - medications.PATIENT -> patients.Id
  - medications.ENCOUNTER -> encounters.Id
  - procedures.PATIENT -> patients.Id
  - procedures.ENCOUNTER -> encounters.Id
  - supplies.PATIENT -> patients.Id
  - supplies.ENCOUNTER -> encounters.Id
  - encounters.PATIENT -> patients.Id
  - encounters.ORGANIZATION -> organizations.Id
  - encounters.PROVIDER -> providers.Id
  - encounters.PAYER -> payers.Id
  - medications.PAYER -> payers.Id
  - payer_transitions.PATIENT -> patients.Id
  - payer_transitions.PAYER -> payers.Id
  - payer_transitions.SECONDARY_PAYER -> payers.Id
  - providers.ORGANIZATION -> organizations.Id

questions:
  - ask: How many women have had a diagnosis of prediabetes?
    sql: >-
      SELECT count(DISTINCT Id) FROM conditions JOIN patients ON Id = PATIENT
      WHERE GENDER = 'F' AND DESCRIPTION LIKE 'Prediabetes%'
    cypher: >-
      MATCH (p:Patient {gender: 'F'})-[c:CONDITIONS]-() WHERE c.description STARTS WITH 'Prediabetes' RETURN
      count(DISTINCT p)
  - ask: Which three payers covered the most emergency visits?
    sql: >-
      SELECT NAME, count(*) FROM encounters JOIN payers ON payers.Id = PAYER WHERE ENCOUNTERCLASS = 'emergency'
      GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (:Encounter {encounterclass: 'emergency'})--(p:Payer) RETURN p.name, count(*) AS n ORDER BY n DESC, p.name
      LIMIT 3
  - ask: What did all the procedures since 2020 cost?
    sql: SELECT sum(BASE_COST) FROM procedures WHERE START >= '2020-01-01'
    cypher: >-
      MATCH ()-[p:PROCEDURES]->() WHERE p.start >= datetime('2020-01-01T00:00:00Z') RETURN sum(p.base_cost)
