about: Baseball statistics since 1871
half: held out
credit: Sean Lahman and the Chadwick Baseball Bureau
licence: CC BY-SA 3.0
repository: https://github.com/chadwickbureau/baseballdatabank
commit: ef68908c2d0e12dfbab0480e5562894fd823b5f8
files: core/*.csv, without Appearances, Batting, Fielding and Pitching
references_from: model-labelled
references:
  - AllstarFull.playerID -> People.playerID
  - AwardsManagers.playerID -> People.playerID
  - AwardsPlayers.playerID -> People.playerID
  - AwardsShareManagers.playerID -> People.playerID
  - AwardsSharePlayers.playerID -> People.playerID
  - BattingPost.playerID -> People.playerID
  - CollegePlaying.playerID -> People.playerID
  - FieldingOF.playerID -> People.playerID
  - FieldingOFsplit.playerID -> People.playerID
  - FieldingPost.playerID -> People.playerID
  - HallOfFame.playerID -> People.playerID
  - Managers.playerID -> People.playerID
  - ManagersHalf.playerID -> People.playerID
  - PitchingPost.playerID -> People.playerID
  - Salaries.playerID -> People.playerID
  - AllstarFull.yearID, teamID -> Teams.yearID, teamID or AllstarFull.yearID, lgID, teamID -> Teams.yearID, lgID, teamID
  - BattingPost.yearID, teamID -> Teams.yearID, teamID or BattingPost.yearID, lgID, teamID -> Teams.yearID, lgID, teamID
  - FieldingOFsplit.yearID, teamID -> Teams.yearID, teamID or FieldingOFsplit.yearID, lgID, teamID -> Teams.yearID, lgID,
    teamID
  - FieldingPost.yearID, teamID -> Teams.yearID, teamID or FieldingPost.yearID, lgID, teamID -> Teams.yearID, lgID, teamID
  - Managers.yearID, teamID -> Teams.yearID, teamID or Managers.yearID, lgID, teamID -> Teams.yearID, lgID, teamID
  - ManagersHalf.yearID, teamID -> Teams.yearID, teamID or ManagersHalf.yearID, lgID, teamID -> Teams.yearID, lgID, teamID
  - PitchingPost.yearID, teamID -> Teams.yearID, teamID or PitchingPost.yearID, lgID, teamID -> Teams.yearID, lgID, teamID
  - Salaries.yearID, teamID -> Teams.yearID, teamID or Salaries.yearID, lgID, teamID -> Teams.yearID, lgID, teamID
  - TeamsHalf.yearID, teamID -> Teams.yearID, teamID or TeamsHalf.yearID, lgID, teamID -> Teams.yearID, lgID, teamID
  - SeriesPost.yearID, teamIDwinner -> Teams.yearID, teamID or SeriesPost.yearID, lgIDwinner, teamIDwinner -> Teams.yearID,
    lgID, teamID
  - SeriesPost.yearID, teamIDloser -> Teams.yearID, teamID or SeriesPost.yearID, lgIDloser, teamIDloser -> Teams.yearID, lgID,
    teamID
  - HomeGames.year.key, team.key -> Teams.yearID, teamID or HomeGames.year.key, league.key, team.key -> Teams.yearID, lgID,
    teamID
  - HomeGames.park.key -> Parks.park.key
  - CollegePlaying.schoolID -> Schools.schoolID
  - Teams.franchID -> TeamsFranchises.franchID
either_way:
  - TeamsFranchises.NAassoc -> TeamsFranchises.franchID
  - Teams.park -> Parks.park.name
  - ManagersHalf.yearID, teamID, inseason -> Managers.yearID, teamID, inseason
  - ManagersHalf.playerID, yearID, teamID -> Managers.playerID, yearID, teamID
  - ManagersHalf.yearID, teamID, half -> TeamsHalf.yearID, teamID, Half
questions:
  - ask: Which three players earned the most in all?
    sql: SELECT playerID, sum(salary) FROM Salaries JOIN People USING (playerID) GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (:Team)-[s:SALARIES]-(p:Person) RETURN p.player_id, sum(s.salary) AS n ORDER BY n DESC, p.player_id
      LIMIT 3
  - ask: Which three teams paid the most in 2016?
    sql: SELECT name, sum(salary) FROM Salaries JOIN Teams USING (yearID, teamID) WHERE yearID = 2016 GROUP BY 1 ORDER BY
      2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (t:Team {year_id: 2016})-[s:SALARIES]-(:Person) RETURN t.name, sum(s.salary) AS n ORDER BY n DESC,
      t.name LIMIT 3
  - ask: Which three schools had the most players?
    sql: SELECT name_full, count(DISTINCT playerID) FROM CollegePlaying JOIN Schools USING (schoolID) JOIN People USING (playerID)
      GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (p:Person)-[:COLLEGE_PLAYING]->(s:School) RETURN s.name_full, count(DISTINCT p) AS n ORDER BY n DESC,
      s.name_full LIMIT 3
