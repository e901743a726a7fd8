about: Pokémon, in 22 of the tables behind PokéAPI. Nearly every key counts 1, 2, 3, and some targets are absent
credit: Paul Hallett and the PokéAPI contributors
licence: BSD-3-Clause
repository: https://github.com/PokeAPI/pokeapi
commit: bbef3d99ddfa8277f726414c89b471267aef8a8e
files: >-
  from data/v2/csv: abilities, egg_groups, evolution_chains, generations, growth_rates, move_damage_classes, move_targets,
  moves, natures, pokemon, pokemon_abilities, pokemon_colors, pokemon_egg_groups, pokemon_habitats, pokemon_shapes,
  pokemon_species, pokemon_stats, pokemon_types, regions, stats, type_efficacy and types
references_from: model-labelled

references:
  - abilities.generation_id -> generations.id
  - generations.main_region_id -> regions.id
  - moves.generation_id -> generations.id
  - moves.type_id -> types.id
  - moves.target_id -> move_targets.id
  - moves.damage_class_id -> move_damage_classes.id
  - natures.decreased_stat_id -> stats.id
  - natures.increased_stat_id -> stats.id
  - pokemon.species_id -> pokemon_species.id
  - pokemon_abilities.pokemon_id -> pokemon.id
  - pokemon_abilities.ability_id -> abilities.id
  - pokemon_egg_groups.species_id -> pokemon_species.id
  - pokemon_egg_groups.egg_group_id -> egg_groups.id
  - pokemon_species.generation_id -> generations.id
  - pokemon_species.evolves_from_species_id -> pokemon_species.id
  - pokemon_species.evolution_chain_id -> evolution_chains.id
  - pokemon_species.color_id -> pokemon_colors.id
  - pokemon_species.shape_id -> pokemon_shapes.id
  - pokemon_species.habitat_id -> pokemon_habitats.id
  - pokemon_species.growth_rate_id -> growth_rates.id
  - pokemon_stats.pokemon_id -> pokemon.id
  - pokemon_stats.stat_id -> stats.id
  - pokemon_types.pokemon_id -> pokemon.id
  - pokemon_types.type_id -> types.id
  - stats.damage_class_id -> move_damage_classes.id
  - type_efficacy.damage_type_id -> types.id
  - type_efficacy.target_type_id -> types.id
  - types.generation_id -> generations.id
  - types.damage_class_id -> move_damage_classes.id

questions:
  - ask: Which three types have the most Pokémon?
    sql: >-
      SELECT identifier, count(*) FROM pokemon_types JOIN types ON id = type_id
      GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (:Pokemon)--(t:Type) RETURN t.identifier, count(*) AS n ORDER BY n DESC, t.identifier LIMIT 3
  - ask: Into what does Eevee evolve?
    sql: >-
      SELECT a.identifier FROM pokemon_species a JOIN pokemon_species b ON b.id = a.evolves_from_species_id
      WHERE b.identifier = 'eevee'
    cypher: >-
      MATCH (s:PokemonSpecies)-->(:PokemonSpecies {identifier: 'eevee'}) RETURN s.identifier
  - ask: How many special moves have a power above 90?
    sql: >-
      SELECT count(*) FROM moves JOIN move_damage_classes c ON c.id = damage_class_id
      WHERE c.identifier = 'special' AND power > 90
    cypher: >-
      MATCH (m:Move)--(:MoveDamageClass {identifier: 'special'}) WHERE m.power > 90 RETURN count(*)
