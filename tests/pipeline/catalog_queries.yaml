edges: |
  User:1 MEMBER_OF Project:101 Group:10
  User:2 MEMBER_OF Project:101 Project:102
  Group:10 MEMBER_OF Project:101 Project:102 Group:11
  Group:11 MEMBER_OF Project:103
  User:1 AUTHORED MergeRequest:42 MergeRequest:43 Note:50 Note:55
  User:2 AUTHORED MergeRequest:44 Note:51
  MergeRequest:42 IN_PROJECT Project:101
  MergeRequest:43 IN_PROJECT Project:200
  MergeRequest:44 IN_PROJECT Project:101
  Project:101 CONTAINS Note:50 File:500
  Project:102 CONTAINS File:501
  File:501 CONTAINS Note:51
  Note:55 CONTAINS Project:200

properties:
  User:1: {state: active}
  User:2: {state: active}
  User:3: {state: blocked}

# Worked out by hand, by the number of the catalog's section. Unless `nodes` is given, the nodes
# are the ends of the edges.
answers:
  1:
    nodes: [User:1, User:2]
  2:
    edges:
      - User:1 MEMBER_OF Project:101
      - User:2 MEMBER_OF Project:101
      - User:2 MEMBER_OF Project:102
  3:
    edges:
      - User:1 AUTHORED Note:50
      - Project:101 CONTAINS Note:50
  4:
    edges:
      - User:1 AUTHORED MergeRequest:42
      - User:1 AUTHORED MergeRequest:43
      - User:2 AUTHORED MergeRequest:44
      - User:1 MEMBER_OF Project:101
      - User:2 MEMBER_OF Project:101
      - User:2 MEMBER_OF Project:102
  5:
    edges:
      - User:1 MEMBER_OF Project:101 depth=1
      - User:1 MEMBER_OF Project:102 depth=2
      - User:1 MEMBER_OF Project:103 depth=3
      - User:2 MEMBER_OF Project:101 depth=1
      - User:2 MEMBER_OF Project:102 depth=1
  6:
    edges:
      - User:1 AUTHORED Note:50
      - User:2 AUTHORED Note:51
      - Project:101 CONTAINS Note:50 depth=1
      - Project:102 CONTAINS Note:51 depth=2
  7:
    edges:
      - User:1 AUTHORED MergeRequest:42
      - User:2 AUTHORED MergeRequest:44
      - MergeRequest:42 IN_PROJECT Project:101
      - MergeRequest:44 IN_PROJECT Project:101
      - Project:101 CONTAINS File:500
  8:
    nodes: [User:1, User:2]
    rows:
      - u=User:1 mr_count=2
      - u=User:2 mr_count=1
  9:
    nodes: [Project:101, Project:200]
    rows:
      - p=Project:101 mr_count=2 avg_mr=43.0 max_mr_id=44
      - p=Project:200 mr_count=1 avg_mr=43.0 max_mr_id=43
  10:
    edges:
      - User:1 AUTHORED MergeRequest:43 step=0.0
      - MergeRequest:43 IN_PROJECT Project:200 step=0.1
  11:
    edges:
      - User:1 AUTHORED MergeRequest:43 step=0.0
      - MergeRequest:43 IN_PROJECT Project:200 step=0.1
      - User:1 AUTHORED Note:55 step=1.0
      - Note:55 CONTAINS Project:200 step=1.1
  12:
    edges:
      - User:1 AUTHORED MergeRequest:42 step=0.0
      - MergeRequest:42 IN_PROJECT Project:101 step=0.1
      - Project:101 CONTAINS File:500 step=0.2
  13:
    edges:
      - User:1 MEMBER_OF Project:101
      - User:2 MEMBER_OF Project:101
      - Group:10 MEMBER_OF Project:101
      - MergeRequest:42 IN_PROJECT Project:101
      - MergeRequest:44 IN_PROJECT Project:101
      - Project:101 CONTAINS Note:50
      - Project:101 CONTAINS File:500
  14:
    edges:
      - User:1 AUTHORED MergeRequest:42
      - User:1 AUTHORED MergeRequest:43
      - User:1 AUTHORED Note:50
      - User:1 AUTHORED Note:55
