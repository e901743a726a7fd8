about: LEGO sets, parts and colours
half: held out
credit: Rebrickable
licence: none stated in this copy
repository: https://github.com/rpmoo/lego-eda
commit: 6ff9bcd6d290cee88cb327d22bab5650766afd51
files: data/*.csv, without inventory_parts and df_*
references_from: model-labelled
references:
  - elements.part_num -> parts.part_num
  - elements.color_id -> colors.id
  - inventories.set_num -> sets.set_num
  - inventory_minifigs.inventory_id -> inventories.id
  - inventory_minifigs.fig_num -> minifigs.fig_num
  - inventory_sets.inventory_id -> inventories.id
  - inventory_sets.set_num -> sets.set_num
  - part_relationships.child_part_num -> parts.part_num
  - part_relationships.parent_part_num -> parts.part_num
  - parts.part_cat_id -> part_categories.id
  - sets.theme_id -> themes.id
  - themes.parent_id -> themes.id
either_way:
  - inventories.set_num -> minifigs.fig_num
questions:
  - ask: Which three themes have the most sets?
    sql: SELECT themes.name, count(*) FROM sets JOIN themes ON id = theme_id GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (:Set)-[:HAS_THEME]->(t:Theme) RETURN t.name, count(*) AS n ORDER BY n DESC, t.name LIMIT 3
  - ask: Which three categories have the most parts?
    sql: SELECT c.name, count(*) FROM parts JOIN part_categories c ON id = part_cat_id GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT
      3
    cypher: >-
      MATCH (:Part)-[:HAS_PART_CAT]->(c:PartCategory) RETURN c.name, count(*) AS n ORDER BY n DESC, c.name LIMIT 3
  - ask: Which three sets hold the most minifigures?
    sql: SELECT sets.name, sum(quantity) FROM inventory_minifigs JOIN inventories ON id = inventory_id JOIN sets USING (set_num)
      GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (s:Set)<-[:HAS_SET]-(:Inventory)-[h:HAS_MINIFIG]->(:Minifig) RETURN s.name, sum(h.quantity) AS n ORDER
      BY n DESC, s.name LIMIT 3
