// The bundle has this in the place of node-fetch, which TON's libraries load for a Node with no `fetch`
// of its own. Merely loading that prints a warning about the `punycode` module.
export default globalThis.fetch;
