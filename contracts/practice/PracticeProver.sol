// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

/// @dev The sentinel claimant of a cancelled intent (CANCELLED_CLAIMANT in eco/eco-routes).
address constant CANCELLED = 0xe685056aEc77686A83E2a6bDf37c6f71dD2fdB5f;

/// @title Stands in for Eco's Hyperlane prover, at both ends of a route
/// @notice On the destination it announces the fills that the Portal vouches for. On the source it
/// believes one relayer, where a real prover would believe a bridge.
contract PracticeProver {
    struct Proof {
        address claimant;
        uint64 destination;
    }

    struct Delivery {
        bytes32 intentHash;
        address claimant;
        uint64 destination;
    }

    struct Message {
        bytes32 sourceProver;
        bytes metadata;
        address hook;
    }

    // About the $0.048 that a recorded quote charged for proving.
    uint256 private constant FEE = 0.000016 ether;

    // The least that Eco's provers buy for a message.
    uint256 private constant DELIVERY_GAS = 200_000;

    // The Portal sends its 8-byte chain id, then an intent hash and a claimant for each fill.
    uint256 private constant HEADER_BYTES = 8;
    uint256 private constant FILL_BYTES = 64;

    address private immutable PORTAL;
    address private immutable RELAYER;

    mapping(bytes32 intentHash => Proof) public provenIntents;

    event ProofSent(bytes32 indexed intentHash, address indexed claimant, uint64 source);
    event IntentProven(bytes32 indexed intentHash, address indexed claimant, uint64 destination);
    event IntentProofInvalidated(bytes32 indexed intentHash);

    /// @dev On a real chain, Hyperlane's gas paymaster logs this.
    event GasPayment(bytes32 indexed id, uint32 indexed domain, uint256 gasAmount, uint256 payment);

    error InsufficientFee(uint256 fee);
    error UnknownSourceProver(bytes32 prover);
    error NotPortal(address caller);
    error NotRelayer(address caller);

    constructor(address portal, address relayer) {
        PORTAL = portal;
        RELAYER = relayer;
    }

    function getProofType() external pure returns (string memory) {
        return "Hyperlane";
    }

    /// @dev A real message to any other address would be paid for, and never arrive.
    function fetchFee(uint64, bytes calldata, bytes calldata data) public view returns (uint256) {
        bytes32 prover = abi.decode(data, (Message)).sourceProver;
        require(prover == bytes32(uint256(uint160(address(this)))), UnknownSourceProver(prover));
        return FEE;
    }

    /// @notice A cancellation pays the fee, and its sender gets the rest back. Fills are carried
    /// free, since the stand-in solver holds no coin.
    function prove(address sender, uint64 source, bytes calldata fills, bytes calldata data)
        external
        payable
    {
        require(msg.sender == PORTAL, NotPortal(msg.sender));
        uint256 fee;

        for (uint256 start = HEADER_BYTES; start < fills.length; start += FILL_BYTES) {
            (bytes32 intentHash, uint256 claimant) = abi.decode(fills[start:], (bytes32, uint256));

            // Such a claimant is Solana's, and the relayer reads it from the Portal's own event.
            if (claimant > type(uint160).max) continue;
            if (claimant == uint160(CANCELLED)) fee = fetchFee(source, fills, data);
            emit ProofSent(intentHash, address(uint160(claimant)), source);
        }

        require(msg.value >= fee, InsufficientFee(fee));
        if (fee > 0) emit GasPayment(keccak256(fills), uint32(source), DELIVERY_GAS, fee);
        if (msg.value > fee) {
            (bool returned,) = sender.call{value: msg.value - fee}("");
            require(returned);
        }
    }

    /// @notice The first proof of an intent is kept, so delivering one again is harmless.
    function deliver(Delivery[] calldata deliveries) external {
        require(msg.sender == RELAYER, NotRelayer(msg.sender));

        for (uint256 i; i < deliveries.length; ++i) {
            Delivery calldata delivery = deliveries[i];
            if (provenIntents[delivery.intentHash].claimant != address(0)) continue;

            provenIntents[delivery.intentHash] = Proof(delivery.claimant, delivery.destination);
            emit IntentProven(delivery.intentHash, delivery.claimant, delivery.destination);
        }
    }

    /// @notice Forgets a proof that came from another chain than the intent's destination.
    function challengeIntentProof(uint64 destination, bytes32 routeHash, bytes32 rewardHash)
        external
    {
        bytes32 intentHash = keccak256(abi.encodePacked(destination, routeHash, rewardHash));
        Proof memory proof = provenIntents[intentHash];
        if (proof.claimant == address(0) || proof.destination == destination) return;

        delete provenIntents[intentHash];
        emit IntentProofInvalidated(intentHash);
    }
}
