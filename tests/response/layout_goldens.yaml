# One awkward response, and the exact text of it in each layout after `start` and the layout's name.
input:
  query_type: traversal
  order_by: [-c.size]
  nodes:
  - {type: City, id: "Oslo, NO", properties: {name: Oslo, open: true, size: 9, zone: 1}}
  - {type: City, id: Bern, properties: {name: "a|b", open: true, size: null, zone: true}}
  - {type: Account, id: [12, 7], properties: {id: x, kind: cash, note: "ab...", note_len: 9}}
  - {type: Account, id: [12, "a|b"], properties: {kind: cash, title: "007"}}
  - {type: Bank, id: 1, properties: {name: First}}
  edges:
  - {type: PAID, source: [Account, [12, 7]], target: [City, "Oslo, NO"], properties: {sum: 190}}
  - {type: PAID, source: [Account, [12, 7]], target: [City, Bern], properties: {sum: 2, via: "a)"}}
  - {type: PAID, source: [Account, [12, 7]], target: [City, Bern], properties: {sum: null}}
  - {type: PAID, source: [Account, [12, 7]], target: [Bank, 1], properties: {via: post}}
  - {type: HOLDS|OWNS, source: [Bank, 1], target: [Account, [12, 7]], depth: 2}
  - {type: HOLDS|OWNS, source: [Bank, 1], target: [Account, [12, "a|b"]], properties: {depth: 5}}
  - {type: IN, source: [Bank, 2], target: [City, Bern]}
  - {type: IN, source: [Bank, 3], target: [City, Bern], properties: {since: 1990}}
  - {type: IN, source: [Bank, 4], target: [City, Bern]}
  hints:
  - [Bank, IN, City]
  - [Account, PAID, City]
  - [Account, PAID, Bank]
  - [Account, held by, Bank]
start: |
  @header
  query_type:traversal
  goon_version:1.2.0
  nodes:5
  edges:9
  order_by:-c.size
layouts:
  hints: |
    @nodes
    Account(2):
    12|7 id=x kind=cash note=ab... note_len=9
    12|a\|b kind=cash title="007"
    Bank(1):
    1 name=First
    City(2):
    "Oslo, NO" name=Oslo open=true size=9 zone=1
    Bern name="a|b" open=true zone=true
    @edges
    HOLDS|OWNS(2):
    Bank:1 --> Account:12|7 depth=2
    Bank:1 --> Account:12|a\|b "depth"=5
    IN(3):
    Bank:2 --> City:Bern
    Bank:3 --> City:Bern since=1990
    Bank:4 --> City:Bern
    PAID(4):
    Account:12|7 --> Bank:1 via=post
    Account:12|7 --> City:Bern
    Account:12|7 --> City:Bern sum=2 via="a)"
    Account:12|7 --> City:"Oslo, NO" sum=190
    @hints
    Account: PAID to Bank,City; "held by" to Bank
    Bank: IN to City
  incident: |
    @nodes
    Account(2):
    12|7 id=x kind=cash note=ab... note_len=9
    12|a\|b kind=cash title="007"
    Bank(1):
    1 name=First
    City(2):
    "Oslo, NO" name=Oslo open=true size=9 zone=1
    Bern name="a|b" open=true zone=true
    @edges
    HOLDS|OWNS(2):
    Bank:1 --> Account:12|7(depth=2),12|a\|b("depth"=5)
    IN(3):
    Bank:2 --> City:Bern
    Bank:3 --> City:Bern(since=1990)
    Bank:4 --> City:Bern
    PAID(4):
    Account:12|7 --> Bank:1(via=post)
    Account:12|7 --> City:Bern,Bern(sum=2 via="a)"),"Oslo, NO"(sum=190)
  hier: |
    @nodes
    Account(2):
    12|7 id=x kind=cash note=ab... note_len=9
      PAID --> Bank:1(via=post)
      PAID --> City:Bern,Bern(sum=2 via="a)"),"Oslo, NO"(sum=190)
    12|a\|b kind=cash title="007"
    Bank(1):
    1 name=First
      HOLDS|OWNS --> Account:12|7(depth=2),12|a\|b("depth"=5)
    City(2):
    "Oslo, NO" name=Oslo open=true size=9 zone=1
    Bern name="a|b" open=true zone=true
    @edges
    IN(3):
    Bank:2 --> City:Bern
    Bank:3 --> City:Bern(since=1990)
    Bank:4 --> City:Bern
  min: |
    @nodes
    Account(2): all kind=cash
    12|7 id=x note=ab... note_len=9
    12|a\|b title="007"
    Bank(1):
    1 name=First
    City(2): all open=true
    "Oslo, NO" name=Oslo size=9 zone=1
    Bern name="a|b" zone=true
    @edges
    HOLDS|OWNS(2):
    Bank:1 --> Account:12|7(depth=2),12|a\|b("depth"=5)
    IN(3):
    Bank:2,4 --> City:Bern
    Bank:3 --> City:Bern(since=1990)
    PAID(4):
    Account:12|7 --> Bank:1(via=post)
    Account:12|7 --> City:Bern,Bern(sum=2 via="a)"),"Oslo, NO"(sum=190)
  col: |
    @nodes
    Account(2): id|"id"|title|note|note_len all kind=cash
    (12|7)|x||ab...|9
    (12|a\|b)||"007"||
    Bank(1): id|name
    1|First
    City(2): id|name|size|zone all open=true
    "Oslo, NO"|Oslo|9|1
    Bern|"a|b"||true
    @edges
    HOLDS|OWNS(2): Bank --> Account (depth|"depth")
    1 --> 12|7(2|),12|a\|b(|5)
    IN(3): Bank --> City (since)
    2,4 --> Bern
    3 --> Bern(1990)
    PAID(4): (sum|via)
    Account:12|7 --> Bank:1(|post)
    Account:12|7 --> City:Bern,Bern(2|"a)"),"Oslo, NO"(190|)
