import { type Expression, type RawBuilder, type SqlBool, sql } from 'kysely';

/** Whether a lower-case column holds a person's text, in which `%` and `_` mean themselves. */
export function contains(column: Expression<unknown>, text: string): Expression<SqlBool> {
  return isLike(column, `%${literal(text)}%`);
}

/** Whether a lower-case column holds `start`, and after it a line that ends with `end`. */
export function hasEnds(
  column: Expression<unknown>,
  start: string,
  end: string,
): Expression<SqlBool> {
  return isLike(sql`${column} || ${'\n'}`, `%${literal(start)}%${literal(end)}\n%`);
}

function isLike(text: Expression<unknown>, pattern: string): Expression<SqlBool> {
  return sql<SqlBool>`(${text}) like ${pattern} escape '\\'`;
}

function literal(text: string): string {
  return text.toLowerCase().replace(/[\\%_]/g, '\\$&');
}

/**
 * Whether a JSON column has `true` under a key. A person's text cannot pass for that, since JSON
 * escapes its quotes. PostgreSQL's own JSON functions fail on a document with an escaped NUL.
 */
export function isFlagged(column: string, key: string): RawBuilder<SqlBool> {
  return sql<SqlBool>`${sql.ref(column)} like ${`%"${key}":true%`}`;
}
