import { chunked } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { jsonOf } from '../../../shared/json.ts';
import { visible } from '../../../shared/parsed.ts';
import { askSecret } from './secret.ts';

export const DONE = 0;
export const NEEDS_ATTENTION = 1;
export const REFUSED = 2;
export type ExitStatus = typeof DONE | typeof NEEDS_ATTENTION | typeof REFUSED;

/** Standard output carries the result alone. All else goes to standard error. */
export type Terminal = {
  json: boolean;
  /** Whether there is a person to ask. */
  interactive: boolean;
  result(document: object, lines: () => readonly string[]): void;
  /** A file's contents, just as they are unless a terminal would show them. */
  data(text: string): void;
  say(...lines: string[]): void;
  progress(task: string, done: number, total: number): void;
  /** Ctrl-C and Ctrl-D give an empty answer. */
  ask(question: string): Promise<string>;
  /** Throws unless the person agrees. */
  confirm(question: string, otherwise: string): Promise<void>;
  askPassphrase(account: string): Promise<string | undefined>;
};

const TRANSFERS_PER_PIECE = 250;

const CLEAR_LINE = '\r\x1b[K';

export function createTerminal(
  { json, yes }: { json: boolean; yes: boolean },
  { stdin, stdout, stderr }: Pick<NodeJS.Process, 'stdin' | 'stdout' | 'stderr'> = process,
): Terminal {
  function write(stream: NodeJS.WriteStream, lines: readonly string[]): void {
    if (stderr.isTTY) stderr.write(CLEAR_LINE);
    // A memo, or a node's message, must not be able to drive the terminal.
    stream.write(lines.map((line) => `${visible(line)}\n`).join(''));
  }

  async function ask(question: string): Promise<string> {
    const { createInterface } = await import('node:readline/promises');
    const prompt = createInterface({ input: stdin, output: stderr });
    const answer = await prompt.question(`${visible(question)} `).catch(() => '');
    prompt.close();
    return answer.trim();
  }

  return {
    json,
    ask,
    interactive: stdin.isTTY,
    say: (...lines) => write(stderr, lines),

    askPassphrase: async (account) =>
      stdin.isTTY ? askSecret(`Passphrase of "${account}"`) : undefined,

    result(document, lines) {
      if (json) for (const piece of piecesOf(document)) stdout.write(piece);
      else write(stdout, lines());
    },

    data(text) {
      if (stdout.isTTY) write(stdout, text.trimEnd().split(/\r?\n/));
      else stdout.write(text);
    },

    progress(task, done, total) {
      if (stderr.isTTY) stderr.write(`${CLEAR_LINE}${visible(task)} ${done} of ${total}`);
    },

    async confirm(question, otherwise) {
      if (yes) return;
      if (!stdin.isTTY) {
        throw new RefusedError(`There is no terminal to ask at, and no --yes. ${otherwise}`);
      }

      if (!/^y(es)?$/i.test(await ask(`${question} [y/N]`))) throw new RefusedError(otherwise);
    },
  };
}

/**
 * The same JSON plus a newline, in pieces. A large batch's transfers would be many megabytes in one
 * string.
 */
function* piecesOf(document: { transfers?: unknown }): Generator<string> {
  const { transfers, ...rest } = document;
  if (!Array.isArray(transfers) || transfers.length <= TRANSFERS_PER_PIECE) {
    yield `${jsonOf(document)}\n`;
    return;
  }

  for (const [index, some] of chunked(transfers, TRANSFERS_PER_PIECE).entries()) {
    yield `${index === 0 ? '{"transfers":[' : ','}${jsonOf(some).slice(1, -1)}`;
  }
  const others = jsonOf(rest).slice(1);
  yield `]${others === '}' ? '' : ','}${others}\n`;
}
