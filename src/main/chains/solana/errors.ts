import { z } from 'zod';
import { quoted } from '../../../shared/parsed.ts';
import { TOKEN_PROGRAMS } from './programs.ts';

const TOKEN_ERRORS: Record<number, string> = {
  1: 'the account has too little of the token',
  17: 'the issuer has frozen a token account in it',
  18: 'the token has other decimals',
  32: 'the issuer now takes a fee on transfers',
};

const instructionErrorSchema = z.object({
  InstructionError: z.tuple([z.int(), z.union([z.object({ Custom: z.int() }), z.unknown()])]),
});

/** Why a transaction failed, to follow "because", and in which of its instructions. */
export function explainError(
  error: unknown,
  programs: readonly string[],
  logs: readonly string[] = [],
): { reason: string; index: number | null } {
  const [index, cause] = instructionErrorSchema.safeParse(error).data?.InstructionError ?? [];
  if (index === undefined) return { reason: `it failed with ${named(error)}`, index: null };

  // A program's error is often that of the token program, which it called.
  const failed = logs.map((line) => /^Program (\w+) failed/.exec(line)?.[1]).find(Boolean);
  const isToken = TOKEN_PROGRAMS.includes(failed ?? programs[index] ?? '');
  const code = z.object({ Custom: z.int() }).safeParse(cause).data?.Custom;
  const anchor = logs.map((line) => /Error Code: (\w{1,60})\./.exec(line)?.[1]).find(Boolean);

  const known =
    cause === 'InvalidAccountData'
      ? 'a token account in it does not exist'
      : TOKEN_ERRORS[code ?? -1];
  const name = anchor ?? (code === undefined ? named(cause) : `error ${code}`);
  return {
    reason: (isToken && known) || `the program ${programs[index]} failed with ${name}`,
    index,
  };
}

function named(error: unknown): string {
  return quoted(typeof error === 'string' ? error : JSON.stringify(error));
}
