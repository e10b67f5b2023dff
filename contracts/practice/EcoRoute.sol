// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {IEcoPortal} from "../interfaces/IEcoPortal.sol";

struct Call {
    address target;
    bytes data;
    uint256 value;
}

/// @notice What a solver must do on an Eco intent's destination.
struct Route {
    bytes32 salt;
    uint64 deadline;
    address portal;
    uint256 nativeAmount;
    IEcoPortal.TokenAmount[] tokens;
    Call[] calls;
}
