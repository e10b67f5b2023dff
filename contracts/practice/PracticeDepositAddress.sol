// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {IEcoPortal} from "../interfaces/IEcoPortal.sol";
import {Call, Route} from "./EcoRoute.sol";

interface IDepositedToken {
    function balanceOf(address holder) external view returns (uint256);
    function approve(address spender, uint256 amount) external returns (bool);
    function transfer(address to, uint256 amount) external returns (bool);
}

/// @title Stands in for one of Eco's deposit addresses
/// @notice It has the three functions of theirs that Waybill calls. Anybody may turn its balance
/// into an intent, whose refund goes to the depositor.
contract PracticeDepositAddress {
    struct Terms {
        address portal;
        address prover;
        address token;
        uint64 destination;
        address destinationPortal;
        address destinationToken;
    }

    // The practice solver wants a week between the two deadlines.
    uint64 private constant FILL_SECONDS = 9_000;
    uint64 private constant PROOF_SECONDS = 604_800;

    bytes32 public immutable destinationAddress;
    address public immutable depositor;

    Terms private terms;
    uint256 private created;

    error ZeroAmount();

    constructor(address recipient, address refundee, Terms memory fixedTerms) {
        destinationAddress = bytes32(uint256(uint160(recipient)));
        depositor = refundee;
        terms = fixedTerms;
    }

    function createIntent() external returns (bytes32 intentHash) {
        uint256 amount = IDepositedToken(terms.token).balanceOf(address(this));
        require(amount > 0, ZeroAmount());

        uint64 deadline = uint64(block.timestamp) + FILL_SECONDS;
        IEcoPortal.Reward memory reward = IEcoPortal.Reward(
            deadline + PROOF_SECONDS, depositor, terms.prover, 0, only(terms.token, amount)
        );
        bytes memory route = routeOf(amount, deadline);

        IDepositedToken(terms.token).approve(terms.portal, amount);
        (intentHash,) =
            IEcoPortal(terms.portal).publishAndFund(terms.destination, route, reward, false);
    }

    function routeOf(uint256 amount, uint64 deadline) private returns (bytes memory) {
        address recipient = address(uint160(uint256(destinationAddress)));
        address token = terms.destinationToken;

        Call[] memory calls = new Call[](1);
        calls[0] = Call(token, abi.encodeCall(IDepositedToken.transfer, (recipient, amount)), 0);

        bytes32 salt = keccak256(abi.encode(address(this), created++));
        return abi.encode(
            Route(salt, deadline, terms.destinationPortal, 0, only(token, amount), calls)
        );
    }

    function only(address token, uint256 amount)
        private
        pure
        returns (IEcoPortal.TokenAmount[] memory tokens)
    {
        tokens = new IEcoPortal.TokenAmount[](1);
        tokens[0] = IEcoPortal.TokenAmount(token, amount);
    }
}
