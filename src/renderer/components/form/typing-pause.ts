/** How long typing must pause before the input is validated or simulated. */
export const TYPING_PAUSE_MS = 300;
