import { must, zip } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { chainsOf } from '../../../../shared/config.ts';
import { type Parsed, quoted } from '../../../../shared/parsed.ts';
import { type Findings, type Problem, rowProblem } from '../../../../shared/problem.ts';
import type { Row } from '../../../../shared/transfer.ts';
import { resolveEns } from '../../../chains/evm/ens.ts';
import type { ChainViews } from '../../../chains/views.ts';

export function isUnresolved({ recipient, named }: Row): boolean {
  return recipient === named;
}

/** Says what each name stands for, so that a person sees it before approving. */
export function namedWarnings(rows: readonly Row[]): Problem[] {
  return rows.flatMap((row) => {
    // A file of names and amounts would be all warnings. The review shows each name by its address.
    if (row.named === undefined || row.implied) return [];

    const meaning = isUnresolved(row)
      ? 'an ENS name, which is looked up when the file is planned'
      : `${row.recipient} on ${row.chain}`;
    return rowProblem(row, 'named', `${quoted(row.named)} is ${meaning}.`, 'recipient');
  });
}

/**
 * Resolves the rows' ENS names. A plan keeps the address, even if the name's record changes later.
 */
export async function resolveNames(
  config: Config,
  views: ChainViews,
  rows: readonly Row[],
): Promise<Pick<Findings, 'errors'> & { rows: Row[] }> {
  const open = rows.filter(isUnresolved);
  const answers = new Map(zip(open, open.length > 0 ? await addressesOf(config, views, open) : []));
  const errors: Problem[] = [];

  const resolved = rows.flatMap((row) => {
    const answer = answers.get(row);
    if (!answer) return row;
    if ('value' in answer) return { ...row, recipient: answer.value };

    errors.push(
      rowProblem(row, 'bad_value', `${quoted(row.recipient)} ${answer.error}`, 'recipient'),
    );
    return [];
  });
  return { rows: resolved, errors };
}

async function addressesOf(
  config: Config,
  views: ChainViews,
  rows: readonly Row[],
): Promise<Parsed<string>[]> {
  const chains = chainsOf(config, 'evm');
  const [home, { ens: registry } = { ens: undefined }] =
    Object.entries(chains).find(([, { ens }]) => ens) ?? [];
  if (!home || !registry)
    return rows.map(() => ({
      error: 'is an ENS name, and config.json gives no chain a registry (chains.NAME.ens).',
    }));

  // Loaded on use: its tables are large, and few files need them.
  const { normalize } = await import('viem/ens');
  const names = rows.map(({ recipient }) => {
    try {
      return normalize(recipient);
    } catch {
      return null;
    }
  });

  const questions = zip(rows, names).map(([{ chain }, name]) => ({
    name: name ?? '',
    chainId: must(chains[chain]).id,
  }));
  const answers = await resolveEns(await views({ chain: home }), registry, questions);

  return zip(rows, zip(names, answers)).map(([{ chain }, [name, answer]]) => {
    if (name === null)
      return {
        error: 'is not a valid ENS name. It may hold a letter that only looks like another.',
      };
    if (answer === 'no resolver')
      return {
        error:
          'is not registered, or is served off chain, which Waybill does not ask. Give the address.',
      };
    return answer === 'unset'
      ? {
          error: `has no address for ${chain}. That of another chain is not used in its place. Give the address.`,
        }
      : { value: answer };
  });
}
