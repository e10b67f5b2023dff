// From TON to TAC, and round trips.
export { outgoingMessagesOf as fund } from '../kit/ton/order.ts';
export { observe } from './observe-from-ton.ts';
export { offer } from './offer-from-ton.ts';
export { planSimulation } from './simulate-from-ton.ts';
