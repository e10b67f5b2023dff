import { readAccounts } from '../../../chains/solana/accounts.ts';
import type { End } from '../end.ts';
import { checkedFulfilment } from '../simulation.ts';
import { fund, planFunding, refundFunding } from './fund.ts';
import { observeDestination, proofsSent } from './observe-destination.ts';
import { examineVaults, observeOrigin } from './observe-origin.ts';
import { executorOf, vaultOf } from './portal.ts';
import { callsFor, paymentIn, whyUnpayable } from './route.ts';

export const solanaEnd: End<'solana'> = {
  // A program has no views. `planFunding` tries the Portal out.
  async answers(chain, ...programs) {
    const [portal, prover] = await readAccounts(chain, programs);
    return { portal: portal?.executable === true, prover: prover?.executable === true };
  },

  vaultsOf: async (_chain, portal, intents) =>
    intents.map(({ intentHash }) => vaultOf(portal, intentHash)),
  planFunding,
  fund,
  observeOrigin,
  examineVaults,
  refundFunding,

  callsFor,
  whyUnpayable,
  async planFulfilment(chain, transfers) {
    const plans = transfers.map(({ plan }) => plan);
    return checkedFulfilment(chain, transfers, await whyUnpayable(chain, plans));
  },
  observeDestination,
  proofsSent,
  executorOf,
  paymentIn,
};
