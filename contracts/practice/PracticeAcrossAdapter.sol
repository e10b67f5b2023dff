// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";

using SafeERC20 for IERC20;

/// @title Stands in for Across's PrefundedAdapter, and for what settles its orders
/// @notice Only `store`, its event and `storedFunding` are Across's. A depositor cannot withdraw.
contract PracticeAcrossAdapter {
    event PrefundingStored(bytes32 indexed witness, address token, uint256 amount);
    event Settled(bytes32 indexed witness);

    address private immutable relayer;
    mapping(bytes32 witness => mapping(IERC20 token => uint256)) public storedFunding;
    mapping(bytes32 witness => bool) private settled;

    constructor(address relayer_) {
        relayer = relayer_;
    }

    modifier settles(bytes32 witness) {
        require(msg.sender == relayer && !settled[witness]);
        settled[witness] = true;
        _;
        emit Settled(witness);
    }

    function store(bytes32 witness, IERC20 token, uint256 amount) external {
        storedFunding[witness][token] += amount;
        token.safeTransferFrom(msg.sender, address(this), amount);
        emit PrefundingStored(witness, address(token), amount);
    }

    function fill(bytes32 witness, IERC20 token, address to, uint256 amount) external settles(witness) {
        token.safeTransferFrom(msg.sender, to, amount);
    }

    function refund(bytes32 witness, IERC20 token, address to) external settles(witness) {
        uint256 amount = storedFunding[witness][token];
        delete storedFunding[witness][token];
        token.safeTransfer(to, amount);
    }
}
