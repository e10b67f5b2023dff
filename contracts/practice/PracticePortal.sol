// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {IEcoPortal} from "../interfaces/IEcoPortal.sol";
import {Route} from "./EcoRoute.sol";
import {CANCELLED, PracticeProver} from "./PracticeProver.sol";

/// @title Adds the cancellation of Eco's Portal 2.12 to the earlier Portal that npm has
/// @notice It takes that Portal's address and storage, and hands every other call to its code. The
/// rules are those of "Proven Cancellation" (eco/eco-routes, 2026-09-24) and of Eco's Sauce guide.
contract PracticePortal {
    bytes32 private constant CANCELLED_WORD = bytes32(uint256(uint160(CANCELLED)));
    uint8 private constant REFUNDED = 3;
    bytes4 private constant FULFILL = 0x52a8339e;
    bytes4 private constant FULFILL_AND_PROVE = 0xb6681e39;

    /// @dev The two contracts swap their code once both are deployed, so Eco's is then here.
    address private immutable EARLIER = address(this);

    // Laid out as in the Portal of routes-ts 3.2.20.
    uint256[3] private untouched;
    mapping(bytes32 intentHash => uint8) private rewardStatuses;
    mapping(bytes32 intentHash => bytes32) public claimants;

    event IntentCancelled(bytes32 indexed intentHash);

    error CancelledIntent(bytes32 intentHash);
    error IntentAlreadyFulfilled(bytes32 intentHash);
    error InvalidHash(bytes32 intentHash);
    error InvalidPortal(address portal);
    error ReservedClaimant();
    error RouteNotExpired(uint64 deadline);

    fallback() external payable {
        if (msg.sig == FULFILL || msg.sig == FULFILL_AND_PROVE) {
            require(bytes32(msg.data[100:132]) != CANCELLED_WORD, ReservedClaimant());
        }
        finishWith(msg.data);
    }

    function cancel(bytes32 intentHash, Route calldata route, bytes32 rewardHash) public {
        require(route.portal == address(this), InvalidPortal(route.portal));
        bytes32 hash = hashOf(uint64(block.chainid), keccak256(abi.encode(route)), rewardHash);
        require(hash == intentHash, InvalidHash(intentHash));
        require(block.timestamp > route.deadline, RouteNotExpired(route.deadline));
        require(claimants[intentHash] == 0, IntentAlreadyFulfilled(intentHash));

        claimants[intentHash] = CANCELLED_WORD;
        emit IntentCancelled(intentHash);
    }

    function cancelAndProve(
        bytes32 intentHash,
        Route calldata route,
        bytes32 rewardHash,
        address prover,
        uint64 sourceDomain,
        bytes calldata data
    ) external payable {
        cancel(intentHash, route, rewardHash);

        bytes32[] memory hashes = new bytes32[](1);
        hashes[0] = intentHash;
        finishWith(
            abi.encodeWithSignature(
                "prove(address,uint64,bytes32[],bytes)", prover, sourceDomain, hashes, data
            )
        );
    }

    function refund(uint64 destination, bytes32 routeHash, IEcoPortal.Reward calldata reward)
        public
    {
        // The earlier code refunds a proven intent at once if its reward is no longer owed.
        (bytes32 intentHash, bool cancelled) = cancellationOf(destination, routeHash, reward);
        if (cancelled) rewardStatuses[intentHash] = REFUNDED;
        finishWith(msg.data);
    }

    function refundTo(
        uint64 destination,
        bytes32 routeHash,
        IEcoPortal.Reward calldata reward,
        address
    ) external {
        refund(destination, routeHash, reward);
    }

    function withdraw(uint64 destination, bytes32 routeHash, IEcoPortal.Reward calldata reward)
        external
    {
        refuseIfCancelled(destination, routeHash, reward);
        finishWith(msg.data);
    }

    function batchWithdraw(
        uint64[] calldata destinations,
        bytes32[] calldata routeHashes,
        IEcoPortal.Reward[] calldata rewards
    ) external {
        for (uint256 i; i < rewards.length; ++i) {
            refuseIfCancelled(destinations[i], routeHashes[i], rewards[i]);
        }
        finishWith(msg.data);
    }

    function refuseIfCancelled(
        uint64 destination,
        bytes32 routeHash,
        IEcoPortal.Reward calldata reward
    ) private view {
        (bytes32 intentHash, bool cancelled) = cancellationOf(destination, routeHash, reward);
        require(!cancelled, CancelledIntent(intentHash));
    }

    function cancellationOf(
        uint64 destination,
        bytes32 routeHash,
        IEcoPortal.Reward calldata reward
    ) private view returns (bytes32 intentHash, bool cancelled) {
        intentHash = hashOf(destination, routeHash, keccak256(abi.encode(reward)));
        (address claimant, uint64 provenFor) =
            PracticeProver(reward.prover).provenIntents(intentHash);
        cancelled = claimant == CANCELLED && provenFor == destination;
    }

    function hashOf(uint64 destination, bytes32 routeHash, bytes32 rewardHash)
        private
        pure
        returns (bytes32)
    {
        return keccak256(abi.encodePacked(destination, routeHash, rewardHash));
    }

    /// @dev Ends the whole call with the earlier code's answer.
    function finishWith(bytes memory data) private {
        (bool ok, bytes memory answer) = EARLIER.delegatecall(data);
        assembly ("memory-safe") {
            if ok { return(add(answer, 32), mload(answer)) }
            revert(add(answer, 32), mload(answer))
        }
    }
}
