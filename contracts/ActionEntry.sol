// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {IActionRunner} from "./interfaces/IActionRunner.sol";

/// @title Funds a program from the caller and runs it, in one transaction
/// @notice Accounts approve this, and never the runner. It has no owner, holds nothing, and moves
/// only its caller's tokens. The caller must trust `runner`. Unaudited.
contract ActionEntry {
    using SafeERC20 for IERC20;

    mapping(address caller => mapping(bytes32 salt => bool)) public hasRun;

    error BatchAlreadyRun(bytes32 id);
    error BatchExpired(uint64 expiry);

    /// @notice Runs a program's salt once for each caller, and not in a block later than `expiry`.
    function enter(IActionRunner runner, uint64 expiry, IActionRunner.Program calldata program) external {
        require(block.timestamp <= expiry, BatchExpired(expiry));
        require(!hasRun[msg.sender][program.salt], BatchAlreadyRun(program.salt));
        hasRun[msg.sender][program.salt] = true;

        IERC20(program.token).safeTransferFrom(msg.sender, address(runner), program.amount);
        runner.run(program);
    }
}
