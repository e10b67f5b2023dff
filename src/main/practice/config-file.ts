import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { ConfigInput } from '../../shared/config.ts';
import { messageOf, RefusedError } from '../../shared/errors.ts';
import { readIfPresent, writeAtomically } from '../disk.ts';
import { readRecord, writeRecord } from './folder.ts';

type Settings = Record<string, unknown>;

/** Settings that change how a transfer is routed, which a home that is in use must not gain. */
const NEW_HOMES_ONLY = [
  ['rails', 'cctp'],
  ['rails', 'usdt0'],
  ['chains', 'arbitrum', 'tokens', 'USDT'],
  ['routing'],
];

/** Reads config.json as it was written, and refuses one that the network must not add to. */
export function readConfigFile(home: string): Settings | undefined {
  const path = join(home, 'config.json');
  const settings = parseFile(path);
  if (settings === undefined) return undefined;

  if (!isSettings(settings)) {
    throw new RefusedError(`${path} does not hold a JSON object. Correct it, or delete it.`);
  }
  if (settings.network !== undefined && settings.network !== 'practice') {
    throw new RefusedError(
      `${path} is for the network ${JSON.stringify(settings.network)}. ` +
        'The practice network needs a home of its own.',
    );
  }
  return settings;
}

/**
 * Adds to config.json each setting that it lacks and was never offered before. One that was offered
 * and is now missing was deleted by a person, and stays deleted.
 */
export function offerConfig(home: string, everything: ConfigInput): void {
  const path = join(home, 'config.json');
  const written = readConfigFile(home);
  const offered = readRecord<Settings>(home, 'offered-config');
  const offer = written && offered ? offerToOldHome(everything, offered) : everything;

  const merged = written ? addNew(written, offer, offered ?? {}) : offer;
  if (!isDeepStrictEqual(merged, written)) {
    // config.json may be a symbolic link, which must not be replaced.
    writeAtomically(written ? realpathSync(path) : path, `${JSON.stringify(merged, null, 2)}\n`);
  }
  if (!isDeepStrictEqual(offer, offered)) writeRecord(home, 'offered-config', offer);
}

/** Leaves out each setting for new homes that this home was not offered when it was new. */
function offerToOldHome(everything: Settings, offered: Settings): Settings {
  return NEW_HOMES_ONLY.filter((path) => !has(offered, path)).reduce(without, everything);
}

function has(value: unknown, [key, ...rest]: string[]): boolean {
  return key === undefined ? value !== undefined : isSettings(value) && has(value[key], rest);
}

function without(settings: Settings, [key = '', ...rest]: string[]): Settings {
  const { [key]: value, ...others } = settings;
  if (rest.length === 0) return others;
  return isSettings(value) ? { ...settings, [key]: without(value, rest) } : settings;
}

function addNew(written: Settings, offer: Settings, offered: Settings): Settings {
  const merged = { ...written };

  for (const [key, value] of Object.entries(offer)) {
    const theirs = written[key];
    const earlier = offered[key];

    if (theirs === undefined && earlier === undefined) {
      merged[key] = value;
    } else if (isSettings(theirs) && isSettings(value)) {
      merged[key] = addNew(theirs, value, isSettings(earlier) ? earlier : {});
    }
  }
  return merged;
}

function parseFile(path: string): unknown {
  try {
    const content = readIfPresent(path);
    // Unlike Buffer, TextDecoder drops the byte order mark that some editors write.
    return content && JSON.parse(new TextDecoder().decode(content));
  } catch (error) {
    throw new RefusedError(
      `${path} cannot be read (${messageOf(error)}). Correct it, or delete it.`,
    );
  }
}

function isSettings(value: unknown): value is Settings {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
