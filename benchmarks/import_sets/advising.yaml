about: Courses and students
half: held out
credit: Defog, github.com/defog-ai/defog-data
licence: Apache-2.0
files: advising.sqlite, converted from its PostgreSQL dump
references_from: model-labelled, with the joins of the gold SQL as evidence
references:
  - area.course_id -> course.course_id
  - course_offering.course_id -> course.course_id
  - course_prerequisite.course_id -> course.course_id
  - course_prerequisite.pre_course_id -> course.course_id
  - program_course.course_id -> course.course_id
  - student_record.course_id -> course.course_id
  - comment_instructor.instructor_id -> instructor.instructor_id
  - offering_instructor.instructor_id -> instructor.instructor_id
  - comment_instructor.student_id -> student.student_id
  - student_record.student_id -> student.student_id
  - course_offering.semester -> semester.semester_id
  - student_record.semester -> semester.semester_id
  - offering_instructor.offering_id -> course_offering.offering_id
  - student_record.offering_id -> course_offering.offering_id
  - program_course.program_id -> program.program_id
  - program_requirement.program_id -> program.program_id
  - student.program_id -> program.program_id
either_way:
  - course_tags_count.course_id -> course
  - course.course_id -> course_tags_count
  - student.declare_major|minor -> program.name
  - course.department -> program.name
  - area.area -> program.name
  - course_offering.monday|tuesday|wednesday|thursday|friday|saturday|sunday -> instructor.name
  - course.advisory_requirement|enforced_requirement -> course.number
  - program_course.program_id, category -> program_requirement
questions:
  - ask: How many students has each program?
    sql: SELECT name, count(*) FROM student JOIN program USING (program_id) GROUP BY 1
    cypher: >-
      MATCH (:Student)-[:HAS_PROGRAM]->(p:Program) RETURN p.name, count(*)
  - ask: How many different courses does each instructor teach?
    sql: SELECT name, count(DISTINCT course_id) FROM offering_instructor JOIN instructor USING (instructor_id) JOIN course_offering
      USING (offering_id) GROUP BY 1
    cypher: >-
      MATCH (c:Course)<-[:HAS_COURSE]-(:CourseOffering)-[:HAS_INSTRUCTOR]->(i:Instructor) RETURN i.name,
      count(DISTINCT c)
  - ask: Which courses give more than 3 credits?
    sql: SELECT name FROM course WHERE credits::INTEGER > 3
    cypher: >-
      MATCH (c:Course) WHERE c.credits > 3 RETURN c.name
