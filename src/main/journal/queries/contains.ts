import { type Expression, type SqlBool, sql } from 'kysely';

/** Whether a lower-case column holds a person's text, in which `%` and `_` mean themselves. */
export function contains(column: Expression<unknown>, text: string): Expression<SqlBool> {
  const pattern = `%${text.toLowerCase().replace(/[\\%_]/g, '\\$&')}%`;
  return sql<SqlBool>`${column} like ${pattern} escape '\\'`;
}
