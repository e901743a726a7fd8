about: Every FIFA World Cup, in wide tables that repeat names beside keys
half: held out
credit: © 2023 Joshua C. Fjelstul, Ph.D., the Fjelstul World Cup Database
licence: CC BY-SA 4.0
repository: https://github.com/jfjelstul/worldcup
commit: 35a8667f518b07469182ae16d35574dd0e7a00fb
files: data-csv/*.csv, without player_appearances
references_from: the foreign keys in data-sqlite/SQL-schema.txt, and model-labelled for the key columns that only the CSV
  files have
references:
  - award_winners.tournament_id -> tournaments.tournament_id
  - award_winners.award_id -> awards.award_id
  - award_winners.player_id -> players.player_id
  - award_winners.team_id -> teams.team_id
  - bookings.tournament_id -> tournaments.tournament_id
  - bookings.match_id -> matches.match_id
  - bookings.team_id -> teams.team_id
  - bookings.player_id -> players.player_id
  - goals.tournament_id -> tournaments.tournament_id
  - goals.match_id -> matches.match_id
  - goals.team_id -> teams.team_id
  - goals.player_id -> players.player_id
  - goals.player_team_id -> teams.team_id
  - group_standings.tournament_id -> tournaments.tournament_id
  - group_standings.team_id -> teams.team_id
  - groups.tournament_id -> tournaments.tournament_id
  - host_countries.tournament_id -> tournaments.tournament_id
  - host_countries.team_id -> teams.team_id
  - manager_appearances.tournament_id -> tournaments.tournament_id
  - manager_appearances.match_id -> matches.match_id
  - manager_appearances.team_id -> teams.team_id
  - manager_appearances.manager_id -> managers.manager_id
  - manager_appointments.tournament_id -> tournaments.tournament_id
  - manager_appointments.team_id -> teams.team_id
  - manager_appointments.manager_id -> managers.manager_id
  - matches.tournament_id -> tournaments.tournament_id
  - matches.stadium_id -> stadiums.stadium_id
  - matches.home_team_id -> teams.team_id
  - matches.away_team_id -> teams.team_id
  - penalty_kicks.tournament_id -> tournaments.tournament_id
  - penalty_kicks.match_id -> matches.match_id
  - penalty_kicks.team_id -> teams.team_id
  - penalty_kicks.player_id -> players.player_id
  - qualified_teams.tournament_id -> tournaments.tournament_id
  - qualified_teams.team_id -> teams.team_id
  - referee_appearances.tournament_id -> tournaments.tournament_id
  - referee_appearances.match_id -> matches.match_id
  - referee_appearances.referee_id -> referees.referee_id
  - referee_appearances.confederation_id -> confederations.confederation_id
  - referee_appointments.tournament_id -> tournaments.tournament_id
  - referee_appointments.referee_id -> referees.referee_id
  - referee_appointments.confederation_id -> confederations.confederation_id
  - referees.confederation_id -> confederations.confederation_id
  - squads.tournament_id -> tournaments.tournament_id
  - squads.team_id -> teams.team_id
  - squads.player_id -> players.player_id
  - substitutions.tournament_id -> tournaments.tournament_id
  - substitutions.match_id -> matches.match_id
  - substitutions.team_id -> teams.team_id
  - substitutions.player_id -> players.player_id
  - team_appearances.tournament_id -> tournaments.tournament_id
  - team_appearances.match_id -> matches.match_id
  - team_appearances.stadium_id -> stadiums.stadium_id
  - team_appearances.team_id -> teams.team_id
  - team_appearances.opponent_id -> teams.team_id
  - teams.confederation_id -> confederations.confederation_id
  - tournament_stages.tournament_id -> tournaments.tournament_id
  - tournament_standings.tournament_id -> tournaments.tournament_id
  - tournament_standings.team_id -> teams.team_id
either_way:
  - award_winners.tournament_name -> tournaments
  - award_winners.award_name -> awards
  - award_winners.team_name|team_code -> teams
  - award_winners.tournament_id, team_id -> qualified_teams
  - award_winners.tournament_id, player_id -> squads
  - award_winners.tournament_id, team_id, player_id -> squads
  - bookings.tournament_name -> tournaments
  - bookings.match_name -> matches
  - bookings.team_name|team_code -> teams
  - bookings.tournament_id, stage_name -> tournament_stages
  - bookings.tournament_id, stage_name, group_name -> groups
  - bookings.tournament_id, team_id -> qualified_teams
  - bookings.tournament_id, player_id -> squads
  - bookings.tournament_id, team_id, player_id -> squads
  - bookings.match_id, team_id -> team_appearances
  - goals.tournament_name -> tournaments
  - goals.match_name -> matches
  - goals.team_name|team_code -> teams
  - goals.player_team_name|player_team_code -> teams
  - goals.tournament_id, stage_name -> tournament_stages
  - goals.tournament_id, stage_name, group_name -> groups
  - goals.tournament_id, team_id -> qualified_teams
  - goals.tournament_id, player_id -> squads
  - goals.tournament_id, team_id, player_id -> squads
  - goals.match_id, team_id -> team_appearances
  - group_standings.tournament_name -> tournaments
  - group_standings.team_name|team_code -> teams
  - group_standings.tournament_id, stage_name -> tournament_stages
  - group_standings.tournament_id, stage_number -> tournament_stages
  - group_standings.tournament_id, stage_name, group_name -> groups
  - group_standings.tournament_id, stage_number, group_name -> groups
  - group_standings.tournament_id, team_id -> qualified_teams
  - groups.tournament_name -> tournaments
  - groups.tournament_id, stage_name -> tournament_stages
  - groups.tournament_id, stage_number -> tournament_stages
  - host_countries.tournament_name -> tournaments
  - host_countries.team_name|team_code -> teams
  - host_countries.tournament_id, team_id -> qualified_teams
  - manager_appearances.tournament_name -> tournaments
  - manager_appearances.match_name -> matches
  - manager_appearances.team_name|team_code -> teams
  - manager_appearances.country_name -> teams.team_name
  - manager_appearances.tournament_id, stage_name -> tournament_stages
  - manager_appearances.tournament_id, stage_name, group_name -> groups
  - manager_appearances.tournament_id, team_id -> qualified_teams
  - manager_appearances.match_id, team_id -> team_appearances
  - manager_appearances.tournament_id, team_id, manager_id -> manager_appointments
  - manager_appearances.tournament_id, manager_id -> manager_appointments
  - manager_appointments.tournament_name -> tournaments
  - manager_appointments.team_name|team_code -> teams
  - manager_appointments.country_name -> teams.team_name
  - manager_appointments.tournament_id, team_id -> qualified_teams
  - managers.country_name -> teams.team_name
  - matches.tournament_name -> tournaments
  - matches.stadium_name -> stadiums
  - matches.home_team_name|home_team_code -> teams
  - matches.away_team_name|away_team_code -> teams
  - matches.country_name -> teams.team_name
  - matches.tournament_id, stage_name -> tournament_stages
  - matches.tournament_id, stage_name, group_name -> groups
  - penalty_kicks.tournament_name -> tournaments
  - penalty_kicks.match_name -> matches
  - penalty_kicks.team_name|team_code -> teams
  - penalty_kicks.tournament_id, stage_name -> tournament_stages
  - penalty_kicks.tournament_id, stage_name, group_name -> groups
  - penalty_kicks.tournament_id, team_id -> qualified_teams
  - penalty_kicks.tournament_id, player_id -> squads
  - penalty_kicks.tournament_id, team_id, player_id -> squads
  - penalty_kicks.match_id, team_id -> team_appearances
  - qualified_teams.tournament_name -> tournaments
  - qualified_teams.team_name|team_code -> teams
  - referee_appearances.tournament_name -> tournaments
  - referee_appearances.match_name -> matches
  - referee_appearances.confederation_name|confederation_code -> confederations
  - referee_appearances.country_name -> teams.team_name
  - referee_appearances.tournament_id, stage_name -> tournament_stages
  - referee_appearances.tournament_id, stage_name, group_name -> groups
  - referee_appearances.tournament_id, referee_id -> referee_appointments
  - referee_appointments.tournament_name -> tournaments
  - referee_appointments.confederation_name|confederation_code -> confederations
  - referee_appointments.country_name -> teams.team_name
  - referees.confederation_name|confederation_code -> confederations
  - referees.country_name -> teams.team_name
  - squads.tournament_name -> tournaments
  - squads.team_name|team_code -> teams
  - squads.tournament_id, team_id -> qualified_teams
  - stadiums.country_name -> teams.team_name
  - substitutions.tournament_name -> tournaments
  - substitutions.match_name -> matches
  - substitutions.team_name|team_code -> teams
  - substitutions.tournament_id, stage_name -> tournament_stages
  - substitutions.tournament_id, stage_name, group_name -> groups
  - substitutions.tournament_id, team_id -> qualified_teams
  - substitutions.tournament_id, player_id -> squads
  - substitutions.tournament_id, team_id, player_id -> squads
  - substitutions.match_id, team_id -> team_appearances
  - team_appearances.tournament_name -> tournaments
  - team_appearances.match_name -> matches
  - team_appearances.stadium_name -> stadiums
  - team_appearances.team_name|team_code -> teams
  - team_appearances.opponent_name|opponent_code -> teams
  - team_appearances.country_name -> teams.team_name
  - team_appearances.tournament_id, stage_name -> tournament_stages
  - team_appearances.tournament_id, stage_name, group_name -> groups
  - team_appearances.tournament_id, team_id -> qualified_teams
  - teams.confederation_name|confederation_code -> confederations
  - tournament_stages.tournament_name -> tournaments
  - tournament_standings.tournament_name -> tournaments
  - tournament_standings.team_name|team_code -> teams
  - tournament_standings.tournament_id, team_id -> qualified_teams
  - tournaments.host_country|winner -> teams.team_name
  - players.list_tournaments -> tournaments.year
questions:
  - ask: Which three teams scored the most goals?
    sql: SELECT teams.team_name, count(*) FROM goals JOIN teams USING (team_id) GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (:Goal)-[:HAS_TEAM]->(t:Team) RETURN t.team_name, count(*) AS n ORDER BY n DESC, t.team_name LIMIT 3
  - ask: How many matches were played in a stadium for more than 80,000?
    sql: SELECT count(*) FROM matches JOIN stadiums USING (stadium_id) WHERE stadium_capacity > 80000
    cypher: >-
      MATCH (:Match)-[:HAS_STADIUM]->(s:Stadium) WHERE s.stadium_capacity > 80000 RETURN count(*)
  - ask: How many goals were scored by players born since 1990?
    sql: SELECT count(*) FROM goals JOIN players USING (player_id) WHERE try_cast(birth_date AS DATE) >= '1990-01-01'
    cypher: >-
      MATCH (:Goal)-[:HAS_PLAYER]->(p:Player) WHERE p.birth_date >= '1990-01-01' RETURN count(*)
