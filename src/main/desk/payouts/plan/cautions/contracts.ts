import type { Address } from 'viem';
import { isOnEvm } from '../../../../../shared/assets.ts';
import { zip } from '../../../../../shared/collections.ts';
import type { Config } from '../../../../../shared/config.ts';
import { chainsOf } from '../../../../../shared/config.ts';
import type { Draft } from '../../../../../shared/draft.ts';
import { orFailure } from '../../../../../shared/errors.ts';
import { familyByForm } from '../../../../../shared/families/addresses.ts';
import type { Family } from '../../../../../shared/families/family.ts';
import { type Problem, rowProblem } from '../../../../../shared/problem.ts';
import type { Plan, Row } from '../../../../../shared/transfer.ts';
import { contractsAmong } from '../../../../chains/evm/contracts-among.ts';
import { decimalsOf, totalSupplyOf } from '../../../../chains/evm/erc20.ts';
import { tryReadAll } from '../../../../chains/evm/multicall.ts';
import type { Snapshot } from '../../../../chains/evm/snapshot.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import type { Desk } from '../../../model/desk.ts';

type OnEvm = Draft & { plan: Plan<unknown, Family, 'evm'> };

type Code = { contracts: Set<Address>; tokens: Set<Address> };

/** Recipients that nobody may control on the destination. */
export async function contractCautions(
  desk: Desk,
  views: ChainViews,
  all: readonly Draft[],
): Promise<Problem[]> {
  const drafts = all.filter(
    (draft): draft is OnEvm =>
      isOnEvm(draft.plan.to) && familyByForm(draft.plan.recipient) === 'evm',
  );
  return [
    ...all.flatMap((draft) => listedTokenCaution(desk.config, draft)),
    ...(await codeCautions(desk, views, drafts)),
  ];
}

/** On an EVM chain, `codeCautions` asks the address itself, and so finds unlisted tokens too. */
function listedTokenCaution(
  { chains }: Config,
  { row, plan: { to, recipient } }: Draft,
): Problem[] {
  if (isOnEvm(to)) return [];

  const tokens = Object.values(chains[to.chain]?.tokens ?? {});
  return tokens.some(({ address }) => address === recipient)
    ? [tokenCaution(row, recipient, to.chain)]
    : [];
}

function tokenCaution(row: Row, recipient: string, chain: string): Problem {
  const message = `${recipient} is a token's own contract on ${chain}. Money sent to one is almost always lost.`;
  return rowProblem(row, 'token_recipient', message, 'recipient');
}

async function codeCautions(
  { config, chains }: Desk,
  views: ChainViews,
  drafts: readonly OnEvm[],
): Promise<Problem[]> {
  if (drafts.length === 0) return [];

  const recipients = drafts.map(({ plan }) => plan.recipient);
  const ends = new Set(drafts.flatMap(({ plan }) => [plan.from.chain, plan.to.chain]));
  const elsewhere = chains.failFast().views();

  const reads = Object.keys(chainsOf(config, 'evm')).map(
    async (chain): Promise<[string, Code][]> => {
      const read = async (through: ChainViews): Promise<Code> =>
        readCodeOf(await through({ chain }), recipients);
      // An unrelated chain that is down must not stop the plan. The history check reports it.
      const found = await (ends.has(chain) ? read(views) : orFailure(() => read(elsewhere)));
      return 'failure' in found ? [] : [[chain, found]];
    },
  );
  const code = new Map((await Promise.all(reads)).flat());

  return drafts.flatMap(({ row, plan: { account, from, to, recipient, script } }) => {
    const chainWith = (kind: keyof Code): string | undefined =>
      [to.chain, from.chain, ...code.keys()].find((chain) =>
        code.get(chain)?.[kind].has(recipient),
      );

    const [asToken, asContract] = [chainWith('tokens'), chainWith('contracts')];
    if (asToken) return tokenCaution(row, recipient, asToken);
    if (!asContract || asContract === to.chain) return [];

    const what =
      recipient === account && recipient === script?.fallback
        ? `If its actions fail, the money is returned on ${to.chain} to this Safe, which does not exist there`
        : `${recipient} is a contract on ${asContract}, such as a Safe, but has no code on ${to.chain}`;
    const message = `${what}. Its owners may be unable to reach money sent there.`;
    return rowProblem(row, 'no_code', message, 'recipient');
  });
}

async function readCodeOf(chain: Snapshot, addresses: readonly Address[]): Promise<Code> {
  const contracts = await contractsAmong(chain, addresses);
  const candidates = [...contracts];

  const [decimals, supplies] = await Promise.all([
    tryReadAll(chain, candidates.map(decimalsOf)),
    tryReadAll(chain, candidates.map(totalSupplyOf)),
  ]);
  const tokens = zip(candidates, zip(decimals, supplies)).flatMap(([address, answers]) =>
    answers.includes(null) ? [] : address,
  );
  return { contracts, tokens: new Set(tokens) };
}
