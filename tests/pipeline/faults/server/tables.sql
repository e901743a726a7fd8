-- Each INSERT is a part of its own, and no part is ever merged.
CREATE TABLE tickets (id UInt32, state String, owner Nullable(String), size UInt8, version UInt8, deleted UInt8)
ENGINE = ReplacingMergeTree(version, deleted) ORDER BY id;
SYSTEM STOP MERGES tickets;
INSERT INTO tickets VALUES (1, 'closed', 'Ann', 5, 2, 0), (2, 'open', 'Bo', 1, 1, 0), (3, 'open', 'Cy', 1, 1, 0), (4, 'open', 'Di', 2, 1, 0);
INSERT INTO tickets VALUES (1, 'open', 'Al', 1, 1, 0), (2, 'open', NULL, 3, 2, 0), (3, 'open', 'Cy', 1, 2, 1);

CREATE TABLE blocks (a UInt32, b UInt32, days UInt8, version UInt8, deleted UInt8)
ENGINE = ReplacingMergeTree(version, deleted) ORDER BY (a, b);
SYSTEM STOP MERGES blocks;
INSERT INTO blocks VALUES (1, 2, 1, 1, 0), (2, 4, 1, 1, 0), (1, 3, 1, 1, 0), (3, 4, 1, 1, 0), (1, 4, 1, 1, 0);
INSERT INTO blocks VALUES (1, 2, 2, 2, 0), (2, 4, 2, 2, 0), (1, 4, 1, 2, 1);
INSERT INTO blocks VALUES (1, 2, 3, 3, 0), (2, 4, 7, 3, 0);

CREATE TABLE tasks (id UInt32, ticket_id UInt32, sign Int8) ENGINE = CollapsingMergeTree(sign) ORDER BY id;
SYSTEM STOP MERGES tasks;
INSERT INTO tasks VALUES (1, 1, 1), (2, 1, 1);
INSERT INTO tasks VALUES (1, 1, -1), (2, 1, -1);
INSERT INTO tasks VALUES (1, 2, 1);

CREATE TABLE things (kind String, id UInt32, name String) ENGINE = MergeTree ORDER BY (kind, id);
INSERT INTO things VALUES ('User', 1, 'Ann'), ('User', 2, 'Bo'), ('Post', 1, 'Hello'), ('Post', 2, 'Bye');

CREATE TABLE acts (verb String, a_kind String, a UInt32, b_kind String, b UInt32) ENGINE = MergeTree ORDER BY a;
INSERT INTO acts VALUES ('WROTE', 'User', 1, 'Post', 1), ('LIKES', 'User', 1, 'User', 2), ('LIKES', 'User', 2, 'Post', 1);

CREATE TABLE accounts (bank UInt8, code String, name String) ENGINE = MergeTree ORDER BY (bank, code);
INSERT INTO accounts VALUES (1, 'a', 'Ann'), (1, 'b', 'Bo'), (2, 'a', 'Cy'), (2, 'b', 'Di');

CREATE TABLE lots (id Int128, price Decimal(9, 2), units UInt256) ENGINE = MergeTree ORDER BY id;
INSERT INTO lots VALUES (1, 1.5, 2), (2, 1.5, 18446744073709551617);

CREATE TABLE payments (a_bank UInt8, a_code String, b_bank UInt8, b_code String) ENGINE = MergeTree ORDER BY a_bank;
INSERT INTO payments VALUES (1, 'a', 1, 'b'), (2, 'b', 2, 'a'), (1, 'b', 2, 'c');
