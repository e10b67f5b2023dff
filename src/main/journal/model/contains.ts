import { type Expression, type RawBuilder, type SqlBool, sql } from 'kysely';

/** Whether a lower-case column holds a person's text, in which `%` and `_` mean themselves. */
export function contains(column: Expression<unknown>, text: string): Expression<SqlBool> {
  const pattern = `%${text.toLowerCase().replace(/[\\%_]/g, '\\$&')}%`;
  return sql<SqlBool>`${column} like ${pattern} escape '\\'`;
}

/**
 * Whether a JSON column has `true` under a key. A person's text cannot pass for that, since JSON
 * escapes its quotes. PostgreSQL's own JSON functions fail on a document with an escaped NUL.
 */
export function isFlagged(column: string, key: string): RawBuilder<SqlBool> {
  return sql<SqlBool>`${sql.ref(column)} like ${`%"${key}":true%`}`;
}
