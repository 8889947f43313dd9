-- A lending library. `key`, `first` and `last` are keywords, and good names too.
CREATE TABLE IF NOT EXISTS loans (
    key INTEGER PRIMARY KEY,
    reader INTEGER NOT NULL REFERENCES readers (key),
    title VARCHAR(200) NOT NULL,
    fine DECIMAL(6, 2) DEFAULT 0 CHECK (fine >= 0),
    CONSTRAINT one_copy UNIQUE (reader, title)
);

insert into loans (reader, title) values (1, 'L''Étranger'), (2, 'Emma');
Update loans Set fine = fine + 0.5 Where title Not Like 'E%';

SELECT r.first || ' ' || r.last AS "full name",
       CASE WHEN count(*) BETWEEN 1 AND 3 THEN 'some' ELSE 'many' END loans
FROM readers r LEFT OUTER JOIN loans l ON l.reader = r.key
WHERE r.key NOT IN (SELECT reader FROM bans) /* still welcome */
GROUP BY r.first, r.last
HAVING sum(l.fine) > (SELECT avg(fine) FROM loans)
ORDER BY last DESC NULLS LAST
LIMIT 10;

DELETE FROM loans WHERE fine IS NULL;
