# The CSV files of graph.yaml. The test adds pages.csv and links.csv, which are long.
users.csv: |
  id,name,city,manager_id
  1,Ann,Oslo,
  2,Ann,Rome,1
  3,Bo,Oslo,1
  4,Cy,,99
  5,Di,Oslo,
orders.csv: |
  id,user_id,total,placed_at
  1,1,10,2024-01-31 23:30:00
  2,1,10,2024-02-01 00:30:00
  3,2,5,2024-02-01 12:00:00
  4,99,7,2024-02-02 00:00:00
items.csv: |
  id,order_id
  1,1
  2,1
  3,2
posts.csv: |
  id,title
  1,Hello
acts.csv: |
  verb,a,b
  wrote,1,1
  follows,1,3
  follows,5,1
stops.csv: "id\na\nb\nm\nloop\np\nq\nc1\nc2\nc3\nc4\nc5\n"
buses.csv: |
  a,b,at
  a,m,
  b,m,
  loop,loop,
  p,q,2024-05-01 08:00:00
  p,q,2024-05-01 09:00:00
  c1,c2,
  c1,c3,
  c2,c3,
  c3,c4,
  c4,c5,
words.csv: |
  id,text
  1,a_b
  2,axb
  3,100%
  4,100x
  5,a\b
  6,ab
  7,École
  8,ecole
bigs.csv: |
  id,next
  9007199254740992,18446744073709551614
  9007199254740993,18446744073709551615
  18446744073709551614,
  18446744073709551615,
codes.csv: |
  code,zip,label
  NA,0171,"null"
  NAN,171,"42"
  INF,0172,""
  NUL,0173,
seats.csv: |
  line,letter,user_id
  1,a,1
  1,b,
  2,a,
readings.csv: |
  id,ms,amount,seen,a,b
  1,1700000000123,12345678901.23,2024-01-01 10:00:00,3,2
  2,,,2024-01-01T10:00:00,1,0
  3,,,never,-1,0
  4,,,,0,0
