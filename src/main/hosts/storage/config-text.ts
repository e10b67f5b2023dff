import { printParseErrorCode, visit } from 'jsonc-parser';
import { type Config, parseConfigWith } from '../../../shared/config.ts';
import { messageOf, RefusedError } from '../../../shared/errors.ts';
import type { ConfigEdit } from '../../desk/setup/settings/config-store.ts';
import type { Db } from '../../journal/model/tables.ts';
import { railsSchema } from '../../rails/definitions.ts';

/** Where the text of a configuration is kept. `inside` is the journal's open transaction, if any. */
export type ConfigText = {
  read(inside?: Db): Promise<string>;
  /** Returns false, and writes nothing, unless the text is still `before`. */
  replace(before: string, after: string, inside?: Db): Promise<boolean>;
};

/** Far more than any setting needs. The parsers recurse, and would run out of stack. */
const MOST_LEVELS = 100;

export function parseConfig(value: unknown): Config {
  return parseConfigWith(railsSchema, value);
}

export function parseConfigText(text: string): Config {
  // JSON.parse would let the last of two keys win, and its errors quote the file, where a URL may hold a key.
  const keys: Set<string>[] = [];
  const begin = (_offset: number, _length: number, line: number): void => {
    if (keys.push(new Set()) <= MOST_LEVELS) return;
    throw new RefusedError(
      `config.json is nested more than ${MOST_LEVELS} levels deep, on line ${line + 1}. No setting needs that.`,
    );
  };
  const end = (): void => void keys.pop();

  visit(
    text,
    {
      onObjectBegin: begin,
      onObjectEnd: end,
      onArrayBegin: begin,
      onArrayEnd: end,
      onObjectProperty(key, _offset, _length, line, _column, path) {
        if (keys.at(-1)?.has(key))
          throw new RefusedError(
            `config.json gives ${[...path(), key].join('.')} twice, the second time on line ${line + 1}. Keep one.`,
          );
        keys.at(-1)?.add(key);
      },
      onError(code, _offset, _length, line, column) {
        const what = printParseErrorCode(code)
          .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
          .toLowerCase();
        throw new RefusedError(
          `config.json is not valid JSON (line ${line + 1} column ${column + 1}): ${what}.`,
        );
      },
    },
    { disallowComments: true },
  );

  return parseConfig(JSON.parse(text));
}

export function edited(before: string, edit: ConfigEdit): string {
  const file = JSON.parse(before);
  edit(file);
  const text = `${JSON.stringify(file, null, 2)}\n`;

  try {
    parseConfigText(text);
  } catch (error) {
    const why = messageOf(error)
      .replace('config.json', 'the configuration')
      .replace('is not', 'would not be');
    throw new RefusedError(`Nothing was saved, since ${why}`);
  }
  return text;
}
