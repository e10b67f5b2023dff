// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {ActionRunner} from "./ActionRunner.sol";

/// @title The runner, reporting what each step does
/// @notice Never deployed. A state override puts this code at the runner's address.
contract ActionTracer is ActionRunner {
    using SafeERC20 for IERC20;

    /// @dev `held`, before the step, and `changes` are in the program's `token`, and then in each of its `tokens`.
    struct Traced {
        uint256 gas;
        uint256[] held;
        int256[] changes;
    }

    /// @dev A contract that is not a token may burn all the gas that it is given.
    uint256 private constant GAS_PER_PROBE = 100_000;

    /// @notice Funds the program from the caller and performs it, whatever its fallback.
    /// @return steps What each step did.
    /// @return kept Whether each of `suspects` has come to show a higher balance for the runner.
    function trace(Program calldata program, address[] calldata suspects)
        external
        returns (Traced[] memory steps, bool[] memory kept)
    {
        uint256[] memory before = new uint256[](suspects.length);
        for (uint256 i; i < suspects.length; ++i) before[i] = _probe(suspects[i]);

        uint256 width = program.tokens.length + 1;
        _note(0, width);
        _note(1, uint160(program.token));
        for (uint256 i = 1; i < width; ++i) _note(1 + i, uint160(program.tokens[i - 1]));

        IERC20(program.token).safeTransferFrom(msg.sender, address(this), program.amount);
        _perform(program);

        steps = new Traced[](program.steps.length);
        for (uint256 i; i < steps.length; ++i) steps[i] = _recall(i, width);

        kept = new bool[](suspects.length);
        for (uint256 i; i < suspects.length; ++i) kept[i] = _probe(suspects[i]) > before[i];
    }

    function _take(Step calldata step, uint256 index) internal override returns (address spender) {
        uint256 width = _noted(0);
        uint256 page = _pageOf(index, width);
        for (uint256 i; i < width; ++i) _note(page + 1 + i, _held(i));

        uint256 gasBefore = gasleft();
        spender = super._take(step, index);
        _note(page, gasBefore - gasleft());

        for (uint256 i; i < width; ++i) _note(page + 1 + width + i, _held(i));
    }

    function _recall(uint256 index, uint256 width) private view returns (Traced memory traced) {
        uint256 page = _pageOf(index, width);
        traced = Traced(_noted(page), new uint256[](width), new int256[](width));

        for (uint256 i; i < width; ++i) {
            traced.held[i] = _noted(page + 1 + i);
            traced.changes[i] = int256(_noted(page + 1 + width + i)) - int256(traced.held[i]);
        }
    }

    /// @dev After the tokens, each step has a page: its gas, then the balances before and after.
    function _pageOf(uint256 index, uint256 width) private pure returns (uint256) {
        return 1 + width + index * (1 + 2 * width);
    }

    function _held(uint256 token) private view returns (uint256) {
        return balanceAt(address(uint160(_noted(1 + token))), address(this));
    }

    function _probe(address suspect) private view returns (uint256) {
        bytes memory question = abi.encodeCall(IERC20.balanceOf, address(this));
        (bool ok, bytes memory answer) = suspect.staticcall{gas: GAS_PER_PROBE}(question);
        return ok && answer.length >= 32 ? uint256(bytes32(answer)) : 0;
    }

    function _note(uint256 slot, uint256 value) private {
        assembly ("memory-safe") {
            tstore(slot, value)
        }
    }

    function _noted(uint256 slot) private view returns (uint256 value) {
        assembly ("memory-safe") {
            value := tload(slot)
        }
    }
}
