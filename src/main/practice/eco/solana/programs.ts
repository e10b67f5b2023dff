import { dispatch } from '../../solana/anchor.ts';
import { stockOnce } from '../../solana/genesis.ts';
import type { Program } from '../../solana/program.ts';
import { RELAYER_ROLE, SOLVER_ROLE } from '../contracts.ts';
import { portalProgram, proverProgram } from './addresses.ts';
import { closeFulfillMarker, fulfill, prove } from './portal-destination.ts';
import { fund, publish, refund, withdraw } from './portal-source.ts';
import { runProver } from './prover.ts';

const PORTAL_HANDLERS = {
  publish,
  fund,
  refund,
  withdraw,
  fulfill,
  prove,
  close_fulfill_marker: closeFulfillMarker,
};

/** No recording shows what these programs use, so their compute units are invented. */
export const PROGRAMS: Program[] = [
  {
    id: portalProgram(),
    units: 30_000,
    run: (call) => dispatch(call, PORTAL_HANDLERS),
    install: (chain) => stockOnce(chain, SOLVER_ROLE),
  },
  {
    id: proverProgram(),
    units: 5_000,
    run: runProver,
    install: (chain) => stockOnce(chain, RELAYER_ROLE),
  },
];
