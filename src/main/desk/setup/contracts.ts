import { size } from 'viem';
import { zip } from '../../../shared/collections.ts';
import { chainsOf } from '../../../shared/config.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { shortfallOf } from '../../../shared/funds.ts';
import { orRefuse } from '../../../shared/parsed.ts';
import type { ChainContracts } from '../../../shared/settings.ts';
import { properName } from '../../../shared/words.ts';
import { gasCostOf } from '../../chains/evm/outbox/costs.ts';
import { evmPayload } from '../../chains/evm/outbox/payload.ts';
import { gasLimitFor, type Queue, readQueue, type Unsigned } from '../../chains/evm/outbox/sign.ts';
import {
  addressOfOwn,
  codeHashOf,
  type Deployment,
  deploymentOf,
  FACTORY,
  holdsOwn,
  OWN_CONTRACTS,
} from '../../chains/evm/own-contracts.ts';
import { readCode } from '../../chains/evm/snapshot.ts';
import { RAILS } from '../../rails/registry.ts';
import { pickName } from '../model/catalog.ts';
import { chooseEvmAccount } from '../model/choices.ts';
import type { Desk } from '../model/desk.ts';
import { signAndSend } from '../sending/sign-and-send.ts';

type Target = { chain: string; account?: string };

/** Storing a byte of code costs 200 gas, and sending it up to 40. */
const GAS_PER_BYTE = 240n;

/** Which of our contracts a chain has, and what it would cost to deploy the rest. */
export async function surveyContracts(desk: Desk, target: Target): Promise<ChainContracts> {
  return (await prepare(desk, target)).survey;
}

/** Deploys what is missing, unless that is on its way already. */
export async function deployContracts(desk: Desk, target: Target): Promise<void> {
  const { survey, queue, unsigned } = await prepare(desk, target);
  if (!survey.gas) return;

  if ((await readCode(queue.chain, FACTORY)) === '0x') {
    throw new RefusedError(
      `${properName(survey.chain)} lacks the deterministic deployment proxy at ${FACTORY}, which gives our contracts one address everywhere.`,
    );
  }
  const [shortfall] = shortfallOf(survey.gas, survey.gas.balance);
  if (shortfall) throw new RefusedError(shortfall.message);

  await signAndSend(desk, evmPayload(desk, queue, unsigned));
}

async function prepare(
  { config, chains, journal }: Desk,
  target: Target,
): Promise<{ survey: ChainContracts; queue: Queue; unsigned: Unsigned[] }> {
  const chain = await chains.views()({
    chain: orRefuse(pickName(target.chain, Object.keys(chainsOf(config, 'evm')), 'chain')),
  });
  const queue = await readQueue(journal.db, chain, chooseEvmAccount(config, target.account));

  const forRails = await Promise.all(RAILS.map((rail) => rail.deployments?.(chain, config) ?? []));
  const wanted: Deployment[] = [...OWN_CONTRACTS.map((name) => ({ name })), ...forRails.flat()];

  const contracts = await Promise.all(
    wanted.map(async (deployment) => {
      const { name, args } = deployment;
      const address = addressOfOwn(name, args);
      const waiting = queue.waiting.some(({ data }) => data === deploymentOf(deployment).data);

      const status = (await holdsOwn(chain, name, address))
        ? 'deployed'
        : waiting
          ? 'sending'
          : 'missing';
      return { name, address, codeHash: codeHashOf(name), status } as const;
    }),
  );

  const unsigned = zip(wanted, contracts)
    .filter(([, { status }]) => status === 'missing')
    .map(([deployment]): Unsigned => {
      const call = deploymentOf(deployment);
      const gas = gasLimitFor(chain, GAS_PER_BYTE * BigInt(size(call.data)));
      return { ...call, purpose: 'deploy', gas, sendBy: null, transfers: [] };
    });

  const gas = unsigned.length > 0 ? await gasCostOf(queue, unsigned) : null;
  return { survey: { chain: chain.name, contracts, gas }, queue, unsigned };
}
