import { type Expression, type SqlBool, sql } from 'kysely';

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
