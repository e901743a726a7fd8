CREATE TABLE db.teams (code String, name String, budget Decimal(9, 2)) ENGINE = Memory;
INSERT INTO db.teams VALUES ('eng', 'Engineering', 1000.50), ('ops', 'Operations', 200.25), ('law', 'Legal', 10);
CREATE TABLE db.people (
    person_id UInt32, name String, age Nullable(UInt8), height Nullable(Float64), born Nullable(Date32),
    seen Nullable(DateTime64(3, 'Asia/Tokyo')), role Enum8('dev' = 1, 'lead' = 2), tags Array(String),
    team Nullable(String), boss Nullable(UInt32)
) ENGINE = Memory;
INSERT INTO db.people VALUES
    (1, 'Ada', 36, 1.70, '1988-12-10', '2024-03-01 08:30:00.250', 'lead', ['math', 'code'], 'eng', NULL),
    (2, 'Bob', 25, 1.80, '1999-02-28', '2024-03-01 09:00:00', 'dev', ['code'], 'eng', 1),
    (3, 'Cy', 25, NULL, '1960-07-04', NULL, 'dev', [], 'ops', 1),
    (4, 'Dee', NULL, 1.65, NULL, NULL, 'dev', [], NULL, 3),
    (5, 'Éva', 41, 1.75, '1984-02-29', '2023-12-31 23:59:59', 'lead', ['art'], 'gone', 9);
CREATE TABLE db.knows (a UInt32, b UInt32, since Nullable(Int16)) ENGINE = Memory;
INSERT INTO db.knows VALUES (1, 2, 2010), (1, 2, 2010), (2, 3, 2015), (3, 1, NULL), (4, 4, 2020), (1, 9, 2000);
CREATE TABLE db.orders (shop UInt8, number String, buyer UInt32, total Decimal(9, 2)) ENGINE = Memory;
INSERT INTO db.orders VALUES (1, 'a', 1, 10.00), (1, 'b|c', 1, 5.50), (2, 'a', 2, 0.10);
CREATE TABLE db.lines (line UInt32, shop UInt8, number String, team String, quantity Int32) ENGINE = Memory;
INSERT INTO db.lines VALUES (1, 1, 'a', 'eng', 2), (2, 1, 'a', 'ops', 3), (2, 1, 'a', 'ops', 3), (3, 2, 'a', 'eng', 7);
