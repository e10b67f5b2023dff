import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { printParseErrorCode, visit } from 'jsonc-parser';
import { type Config, parseConfigWith } from '../../shared/config.ts';
import { messageOf, RefusedError } from '../../shared/errors.ts';
import { decodeFile, USUAL_CODE_PAGE } from '../../shared/file-text.ts';
import { requirePermission } from '../access/principal.ts';
import {
  type ConfigEdit,
  type ConfigStore,
  StaleConfigError,
} from '../desk/setup/settings/config-store.ts';
import { writeAtomically } from '../disk.ts';
import { railsSchema } from '../rails/definitions.ts';

const NEW_HOME = '{"network": "practice"}';

/** Far more than any setting needs. The parsers recurse, and would run out of stack. */
const MOST_LEVELS = 100;

/** The home's config.json. Its version is a hash of its text, so an edit by hand counts too. */
export function createConfigFile(folder: string): ConfigStore {
  let parsed: { config: Config; version: string } | undefined;

  return {
    // It reads the file each time, so that an edit takes effect without a restart.
    async read() {
      const text = readConfigText(folder);
      const version = versionOf(text);
      if (parsed?.version !== version) parsed = { config: parseConfigText(text), version };
      return parsed;
    },

    // Nothing is awaited between the check and the write, so no other call can come between them.
    async edit(by, version, edit) {
      requirePermission(by, 'administer');

      const text = readConfigText(folder);
      if (versionOf(text) !== version) throw new StaleConfigError();
      saveEdited(folder, text, edit);
    },
  };
}

function versionOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

export function readConfigText(folder: string): string {
  try {
    return decodeFile('config.json', readFileSync(join(folder, 'config.json')), USUAL_CODE_PAGE);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return NEW_HOME;
    throw new RefusedError(`config.json cannot be read (${messageOf(error)}).`);
  }
}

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

function saveEdited(folder: string, before: string, edit: ConfigEdit): void {
  const file = JSON.parse(before);
  edit(file);
  const text = `${JSON.stringify(file, null, 2)}\n`;

  try {
    parseConfigText(text);
  } catch (error) {
    throw new RefusedError(
      `Nothing was saved, since ${messageOf(error).replace('is not', 'would not be')}`,
    );
  }

  // config.json may be a symbolic link, which must not be replaced.
  const path = join(folder, 'config.json');
  writeAtomically(existsSync(path) ? realpathSync(path) : path, text);
}
