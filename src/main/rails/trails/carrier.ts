export { commit, fund, planSimulation } from './fund.ts';
export { observe } from './observe.ts';
export { offer, yieldOf } from './offer.ts';
export { recover } from './recover.ts';
