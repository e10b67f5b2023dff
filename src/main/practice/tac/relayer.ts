// Stands in for TAC's executors: carries out on each chain what the other has logged.
import { type Address, type Hex, isAddressEqual, toHex } from 'viem';
import { must } from '../../../shared/collections.ts';
import { messageOf } from '../../../shared/errors.ts';
import { parseTonAddress } from '../../../shared/families/ton-address.ts';
import { UNSERVED_RECIPIENT } from '../../../shared/practice-network.ts';
import { createBackoff } from '../backoff.ts';
import type { Chain } from '../evm/chain.ts';
import { readFrom } from '../evm/contracts.ts';
import { MAX_TRANSACTION_GAS } from '../evm/limits.ts';
import { awaitsBlock, type Call, sendAs } from '../evm/roles.ts';
import type { Asset, JettonInfo, Payout } from '../ton/bridge.ts';
import type { Ton } from '../ton/thread.ts';
import { EXECUTOR, EXECUTOR_ROLE, TON_ITSELF } from './contracts.ts';
import { receiveCall } from './in-message.ts';
import type { OutMessage } from './ledger.ts';
import { isRolledBack, operationStateOf, type Side } from './operation-state.ts';
import type { Book, FromTon, Operation } from './operations.ts';
import { tacArtifact } from './package.ts';

// The gateway answers nobody while these are mined.
const EXECUTIONS_PER_ROUND = 25;
const PAYOUTS_PER_ROOT = 100;

/** Gives one round of work. Rounds must not overlap. */
export function createRelayer(
  chain: Chain,
  ton: Ton,
  readBook: () => Promise<Book>,
): () => Promise<void> {
  const backoff = createBackoff();

  function postpone(id: Hex, reason: string): void {
    console.error(`The sequencer postpones ${id}: ${reason}`);
    backoff.postpone(id);
  }

  /** One operation that cannot be carried out must not hold up the others. */
  async function prepare<From extends Operation, T>(
    operations: From[],
    work: (operation: From) => Promise<T>,
  ): Promise<T[]> {
    const prepared: T[] = [];

    for (const operation of operations) {
      try {
        prepared.push(await work(operation));
      } catch (error) {
        postpone(operation.id, messageOf(error));
      }
    }
    return prepared;
  }

  return async () => {
    // Asked before the book is read, so that an execution is either awaited or in the book.
    const isMining = await awaitsBlock(chain, EXECUTOR_ROLE);
    const operations = [...(await readBook()).operations.values()];

    const dueOn = (side: Side): Operation[] =>
      operations.filter((operation) => {
        const operationState = operationStateOf(operation);
        return (
          operationState.kind === 'due' && operationState.on === side && backoff.isDue(operation.id)
        );
      });

    const toTac = isMining ? [] : dueOn('TAC').filter((operation) => operation.origin === 'TON');
    const calls = await prepare(toTac.slice(0, EXECUTIONS_PER_ROUND), (due) =>
      simulateCalls(chain, due),
    );
    if (calls.length > 0) await sendAs(chain, EXECUTOR_ROLE, calls);

    const toTon = dueOn('TON').slice(0, PAYOUTS_PER_ROOT);
    const payouts = await prepare(toTon, (due) => payoutOf(chain, due));
    if (payouts.length === 0) return;

    for (const [id, reason] of await ton.call('payOut', payouts)) postpone(id, reason);
  };
}

async function simulateCalls(chain: Chain, { id, first, assets, fees }: FromTon): Promise<Call> {
  // Calling a method on an account that is no proxy makes the layer itself record the failure.
  const isUnserved = isAddressEqual(first.call.target, UNSERVED_RECIPIENT);
  const call = isUnserved ? { ...first.call, methodName: 'unserved(bytes,bytes)' } : first.call;

  const receive = receiveCall({
    ...first,
    call,
    assets,
    operationId: id,
    executorFee: fees.tacExecutor,
  });
  const request = { ...receive, from: EXECUTOR, gas: toHex(MAX_TRANSACTION_GAS) };
  await chain.atRest(() => chain.rpc('eth_call', request, 'latest'));
  return receive;
}

async function payoutOf(chain: Chain, operation: Operation): Promise<Payout> {
  if (isRolledBack(operation)) {
    const to = operation.first.caller;
    return { operationId: operation.id, parcels: operation.assets.map((asset) => ({ to, asset })) };
  }

  const parcels: Payout['parcels'] = [];
  for (const { message } of operation.sent) {
    const target = parseTonAddress(message.targetAddress);
    const to = must('value' in target ? target.value.address : undefined);
    parcels.push(...(await assetsOf(chain, message)).map((asset) => ({ to, asset })));
  }
  return { operationId: operation.id, parcels };
}

/** The layer burns what came from TON, and locks what was issued on TAC. */
async function assetsOf(chain: Chain, message: OutMessage): Promise<Asset[]> {
  const infoOf = <T>(
    blueprint: 'token' | 'collection',
    token: Address,
  ): Promise<T & { tvmAddress: string }> =>
    chain.atRest(() => readFrom(chain, token, tacArtifact(blueprint).abi, 'getInfo'));

  const assets: Asset[] = [];
  for (const { evmAddress, amount } of message.tokensBurned) {
    const { tvmAddress: master, ...info } = await infoOf<JettonInfo>('token', evmAddress);
    assets.push(
      master === TON_ITSELF ? { kind: 'ton', amount } : { kind: 'jetton', master, info, amount },
    );
  }
  for (const { evmAddress, tokenId } of message.nftsBurned) {
    const { tvmAddress: collection } = await infoOf('collection', evmAddress);
    assets.push({ kind: 'nft', collection, item: must(tokenId) });
  }
  for (const { evmAddress: token, amount } of message.tokensLocked) {
    assets.push({ kind: 'erc20', token, amount });
  }
  for (const { evmAddress: token, tokenId } of message.nftsLocked) {
    assets.push({ kind: 'erc721', token, item: must(tokenId) });
  }
  return assets;
}
