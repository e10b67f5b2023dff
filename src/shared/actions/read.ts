import { type Node, type ParseError, parseTree } from 'jsonc-parser';
import type { Parsed } from '../parsed.ts';
import type { Action } from './action.ts';
import { fromForeign } from './foreign.ts';
import { readAction } from './schema.ts';

export const MOST_ACTIONS = 32;
const LONGEST_TEXT = 500_000;

/** Reads a JSON list of actions, or a call list in Swapper's or Omni SolverNet's form. */
export function parseActions(text: string): Parsed<Action[]> {
  const json = parseExactly(text);
  if ('error' in json) return json;

  const foreign = fromForeign(json.value);
  if (foreign && 'error' in foreign) return foreign;
  return readActions(foreign?.value ?? json.value);
}

export function readActions(given: unknown): Parsed<Action[]> {
  if (!Array.isArray(given)) {
    return { error: 'Actions must be a list, like [{"do": "lend", "amount": "all"}].' };
  }
  if (given.length > MOST_ACTIONS)
    return { error: `A transfer takes at most ${MOST_ACTIONS} actions.` };

  const actions: Action[] = [];
  for (const item of given) {
    const action = readAction(item);
    if ('error' in action) return { error: aboutAction(actions.length, action.error) };
    actions.push(action.value);
  }
  return { value: actions };
}

/** Every message about one action begins like this. People count from 1. */
export function aboutAction(index: number, message: string): string {
  return `Action ${index + 1}: ${message}`;
}

/** As JSON.parse, but a number stays the text that it was written as, and a key may not repeat. */
export function parseExactly(text: string): Parsed<unknown> {
  if (text.length > LONGEST_TEXT) return { error: 'It is too long.' };

  const valueAt = ({ type, value, offset, length, children = [] }: Node): unknown => {
    if (type === 'number') return text.slice(offset, offset + length);
    if (type === 'array' || type === 'property') return children.map(valueAt);
    if (type !== 'object') return value;

    const fields = Object.fromEntries(children.map(valueAt) as [string, unknown][]);
    if (Object.keys(fields).length < children.length) throw new SyntaxError('a key is given twice');
    return fields;
  };

  try {
    const errors: ParseError[] = [];
    const root = parseTree(text, errors, { disallowComments: true });
    return root && errors.length === 0
      ? { value: valueAt(root) }
      : { error: 'It is not valid JSON.' };
  } catch (error) {
    const why = error instanceof SyntaxError ? error.message : 'it is nested too deeply';
    return { error: `It is not valid JSON: ${why}.` };
  }
}
